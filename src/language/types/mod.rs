//! Types, and the relations between them.
//!
//! This layer reads the index, and knows no tree and no finding. Whatever it cannot know is
//! `Dynamic`, which fits everything. Every type is bounded in size, so every question ends soon.

mod fit;
mod generics;
mod join;
mod members;
mod narrow;
mod resolve;
mod standard;
mod ty;

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

pub use fit::Fit;
pub use generics::Bindings;
pub use join::holds_all;
pub use members::{Callee, Member, MethodType, Response};
pub use narrow::Test;
pub use resolve::{Scope, is_built_in};
pub use standard::Standard;
pub use ty::{Evidence, Reason, Ty};

use super::index::{FileId, KnownClass, View};
use super::syntax::{ClassName, Selector, Side};

type Memo<K, V> = RefCell<HashMap<K, V>>;

/// Answers one file's questions about types, and remembers the answers.
pub struct Types<'t> {
    pub view: &'t View<'t>,
    standard: [std::cell::OnceCell<Option<KnownClass<'t>>>; Standard::COUNT],
    /// What each name means in each unit.
    names: Memo<(usize, ClassName), Ty<'t>>,
    members: Memo<(FileId, Side, Selector), Option<Rc<Member<'t>>>>,
    superclasses: Memo<FileId, Option<KnownClass<'t>>>,
}

impl<'t> Types<'t> {
    pub fn new(view: &'t View<'t>) -> Self {
        let (standard, names, members, superclasses) = Default::default();
        Self { view, standard, names, members, superclasses }
    }
}
