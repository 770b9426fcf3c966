//! One file's entry in the index, in the form in which it is cached.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use super::erlang::mentioned_modules;
use super::facts::{Facts, hash};
use super::interface::{ClassInterface, Interface, MethodInterface};
use super::newer::{NewerSign, newer_signs};
use crate::language::syntax::{Selector, Side, Tree};

#[derive(Clone, Debug)]
pub struct File {
    /// Relative to the package, with `/`.
    pub path: String,
    pub module: String,
    pub index: Arc<FileIndex>,
}

/// The interface is decoded on first use, which a build with nothing to do never reaches.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct FileIndex {
    pub outline: Outline,
    /// The Erlang modules that its code mentions.
    pub erlang_modules: Vec<String>,
    pub newer_signs: Vec<NewerSign>,
    pub(super) facts: Facts,
    /// A hash of the whole interface, but for its places and docs.
    pub(super) meaning: u64,
    #[serde(with = "serde_bytes")]
    encoded: Vec<u8>,
    #[serde(skip)]
    interface: OnceLock<Interface>,
    /// The position of each of the class's methods.
    #[serde(skip)]
    positions: OnceLock<HashMap<(Side, Selector), usize>>,
}

/// The names that a file declares.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Outline {
    pub class: Option<String>,
    pub superclass: Option<String>,
    pub protocols: Vec<String>,
    pub aliases: Vec<String>,
    pub has_extensions: bool,
}

impl FileIndex {
    pub fn of(text: &str) -> Self {
        let tree = Tree::parse(text);
        let interface = Interface::of(&tree);
        let header = interface.class.as_ref().map(|class| &class.header);
        let outline = Outline {
            class: header.map(|header| header.name.clone()),
            superclass: header.and_then(|header| Some(header.superclass.as_ref()?.name.clone())),
            protocols: interface.protocols.iter().map(|protocol| protocol.name.clone()).collect(),
            aliases: interface.aliases.iter().map(|alias| alias.name.clone()).collect(),
            has_extensions: !interface.extensions.is_empty(),
        };
        let encoded = postcard::to_stdvec(&interface).unwrap_or_default();
        Self {
            outline,
            erlang_modules: mentioned_modules(&tree),
            newer_signs: newer_signs(&tree),
            facts: Facts::of(&interface),
            meaning: hash(&interface),
            encoded,
            ..Self::default()
        }
    }

    pub fn interface(&self) -> &Interface {
        self.interface.get_or_init(|| postcard::from_bytes(&self.encoded).unwrap_or_default())
    }

    pub fn class(&self) -> Option<&ClassInterface> {
        self.interface().class.as_ref()
    }

    /// The class's own method. Of two with one selector, it is the first.
    pub(super) fn method(&self, side: Side, selector: &Selector) -> Option<&MethodInterface> {
        let methods = &self.class()?.methods;
        let positions = self.positions.get_or_init(|| {
            let numbered = methods.iter().enumerate().rev();
            numbered.map(|(at, method)| ((method.side, method.selector.clone()), at)).collect()
        });
        methods.get(*positions.get(&(side, selector.clone()))?)
    }
}

impl Outline {
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.class.iter().chain(&self.protocols).chain(&self.aliases).map(String::as_str)
    }
}
