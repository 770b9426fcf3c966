//! What is known of each Erlang module, in the form in which it is cached.

use std::collections::HashMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Encoded, ErlangInterface};
use crate::language::index::UnitKind;
use crate::language::index::facts::{Question, Topic, hash};
use crate::language::{FileName, Span};

/// Tests see all that a library does, and also test helpers and dev-dependencies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Audience {
    Library,
    Tests,
}

impl From<UnitKind> for Audience {
    fn from(kind: UnitKind) -> Self {
        match kind {
            UnitKind::Stdlib | UnitKind::Library => Self::Library,
            UnitKind::DevLibrary | UnitKind::Tests => Self::Tests,
        }
    }
}

#[derive(Clone, Debug)]
pub enum ErlangModule {
    /// There is surely no such module. Another may have a similar name.
    Missing {
        similar: Option<String>,
    },
    Read(Arc<ReadModule>),
}

/// The interface is decoded on first use, which a build with nothing to do never reaches.
#[derive(Debug, Serialize, Deserialize)]
pub struct ReadModule {
    meaning: u64,
    interface: Encoded<ErlangInterface>,
    pub(super) definitions: Option<ErlangDefinitions>,
}

/// Where a module of `native/` defines its functions, exported or not.
#[derive(Debug, Serialize, Deserialize)]
pub struct ErlangDefinitions {
    pub file: FileName,
    /// Each with its arity.
    pub functions: Vec<(String, usize, Span)>,
}

impl ReadModule {
    pub fn new(interface: &ErlangInterface, definitions: Option<ErlangDefinitions>) -> Self {
        let interface = Encoded::new(interface);
        Self { meaning: hash(&interface.bytes), interface, definitions }
    }

    pub fn interface(&self) -> &ErlangInterface {
        &self.interface
    }
}

/// Calls of a module that is not here go unchecked.
#[derive(Clone, Debug, Default)]
pub struct ErlangModules {
    modules: HashMap<(Question, Audience), ErlangModule>,
    answers: HashMap<(Question, Audience), u64>,
}

impl ErlangModules {
    pub fn insert(&mut self, name: &str, audience: Audience, module: ErlangModule) {
        let answer = match &module {
            ErlangModule::Missing { similar } => hash(similar),
            ErlangModule::Read(read) => read.meaning,
        };
        if let ErlangModule::Read(read) = &module
            && let Some(ErlangDefinitions { file, functions }) = &read.definitions
        {
            let places = hash((&file.package, &file.path, functions));
            self.answers.insert((about_places(name), audience), places);
        }
        self.answers.insert((about_module(name), audience), answer);
        self.modules.insert((about_module(name), audience), module);
    }

    pub(super) fn get(&self, question: Question, kind: UnitKind) -> Option<&ErlangModule> {
        self.modules.get(&(question, kind.into()))
    }

    pub(in crate::language::index) fn answer(&self, question: Question, kind: UnitKind) -> u64 {
        self.answers.get(&(question, kind.into())).copied().unwrap_or_default()
    }
}

pub(super) fn about_module(module: &str) -> Question {
    Topic::Erlang.about(module)
}

/// Only a file with a finding asks this, so no other is checked again when a function moves.
pub(super) fn about_places(module: &str) -> Question {
    Topic::Erlang.about((module, "places"))
}
