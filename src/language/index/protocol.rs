//! A protocol, and those that it extends.

use super::interface::ProtocolInterface;
use super::{Definition, FileId, Lookup, Role, View};

/// More than any real protocol extends.
const MOST_EXTENDED: usize = 100;

#[derive(Clone, Copy)]
pub struct KnownProtocol<'a> {
    view: &'a View<'a>,
    pub file: FileId,
    position: usize,
    pub interface: &'a ProtocolInterface,
}

impl PartialEq for KnownProtocol<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.definition() == other.definition()
    }
}

impl View<'_> {
    pub fn protocol(&self, Definition { file, role }: Definition) -> Option<KnownProtocol<'_>> {
        let Role::Protocol(position) = role else { return None };
        let interface = self.program.file(file).index.interface().protocols.get(position)?;
        Some(KnownProtocol { view: self, file, position, interface })
    }
}

impl KnownProtocol<'_> {
    pub fn definition(self) -> Definition {
        Definition { file: self.file, role: Role::Protocol(self.position) }
    }

    /// `None` stands for one that is not known.
    fn parents(self) -> impl Iterator<Item = Option<Self>> {
        self.interface.extends.iter().map(move |(name, _)| {
            match self.view.lookup_from(self.file.unit, name) {
                Lookup::Found(definition, _) => self.view.protocol(definition),
                _ => None,
            }
        })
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
