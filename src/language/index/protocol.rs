//! A protocol, those that it extends, and the methods that it gives a class which uses it.

use super::interface::{MethodInterface, ProtocolInterface, UsesInterface};
use super::{Definition, FileId, Lookup, Role, View};
use crate::language::syntax::{ClassName, Selector};

/// More than any real protocol extends.
const MOST_EXTENDED: usize = 100;

#[derive(Clone, Copy)]
pub struct KnownProtocol<'a> {
    view: &'a View<'a>,
    pub file: FileId,
    position: usize,
    pub interface: &'a ProtocolInterface,
}

/// One `uses:` line of a class.
#[derive(Clone, Copy)]
pub struct UsedProtocol<'a> {
    pub protocol: KnownProtocol<'a>,
    pub line: &'a UsesInterface,
}

impl<'a> UsedProtocol<'a> {
    /// The protocol's method, unless the line excludes it.
    pub fn offers(self, selector: &Selector) -> Option<&'a MethodInterface> {
        self.protocol
            .interface
            .provided(selector)
            .filter(|_| !self.line.excluding.contains(selector))
    }
}

impl PartialEq for KnownProtocol<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.definition() == other.definition()
    }
}

impl View<'_> {
    pub fn protocol_from(&self, unit: usize, name: &ClassName) -> Option<KnownProtocol<'_>> {
        match self.lookup_from(unit, name) {
            Lookup::Found(definition, _) => self.protocol(definition),
            _ => None,
        }
    }

    /// This file's protocol of that name.
    pub fn own_protocol(&self, name: &str) -> Option<KnownProtocol<'_>> {
        let position = self.own_file().index.outline.protocols.iter().position(|it| it == name)?;
        self.protocol(Definition { file: self.id, role: Role::Protocol(position) })
    }

    pub fn protocol(&self, Definition { file, role }: Definition) -> Option<KnownProtocol<'_>> {
        let Role::Protocol(position) = role else { return None };
        let interface = self.program.file(file).index.interface().protocols.get(position)?;
        Some(KnownProtocol { view: self, file, position, interface })
    }
}

impl<'a> KnownProtocol<'a> {
    pub fn module(self) -> &'a str {
        &self.view.program.file(self.file).module
    }

    pub fn definition(self) -> Definition {
        Definition { file: self.file, role: Role::Protocol(self.position) }
    }

    /// `None` stands for one that is not known.
    fn parents(self) -> impl Iterator<Item = Option<Self>> {
        self.interface
            .extends
            .iter()
            .map(move |(name, _)| self.view.protocol_from(self.file.unit, name))
    }

    /// The protocol, then each known one that it extends, once.
    pub fn lineage(self) -> Vec<Self> {
        let (mut all, mut next) = (vec![self], 0);
        while let Some(protocol) = all.get(next).filter(|_| next < MOST_EXTENDED) {
            for parent in protocol.parents().flatten() {
                if !all.contains(&parent) {
                    all.push(parent);
                }
            }
            next += 1;
        }
        all
    }

    /// Whether every protocol that it extends is known.
    pub fn is_complete(self) -> bool {
        self.lineage().into_iter().flat_map(Self::parents).all(|parent| parent.is_some())
    }
}
