//! The variables of one method, and what each of its blocks captures and assigns.
//!
//! The first assignment to a name declares it in the innermost block. A variable needs a cell
//! if a real closure assigns it, or could see it change. Every other one is a plain Core Erlang
//! variable.

use std::collections::{BTreeSet, HashMap};

use super::Lifetime;
use crate::language::Span;
use crate::language::syntax::{Arm, Block, Expr, Name, NodeId, TypeExpr};

/// An index into [`Variables::all`].
pub type Local = usize;

/// `self` is a variable too, because a test's `setUp` may assign its fields.
pub const SELF: Local = 0;

pub struct Variable<'t> {
    pub name: &'t str,
    pub binder: Binder,
    /// Where it is declared. It is empty for an input.
    pub span: Span,
    pub annotation: Option<TypeExpr<'t>>,
    /// The outer variable of the same name.
    pub shadows: Option<Local>,
    pub is_read: bool,
    pub assigned_in_closure: bool,
    /// Whether it is assigned after a closure has been kept that mentions it.
    pub is_reassigned: bool,
    /// Whether a closure so far mentions it, and may be run after the send that it was given to.
    pub(super) is_watched: bool,
    /// Assigned in any inner block, inlined or not.
    pub assigned_in_block: bool,
    /// How many scopes are around the one that declares it.
    pub(super) depth: usize,
}

/// What declares a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binder {
    /// `self`, or a variable of the REPL.
    Input,
    MethodParameter,
    BlockParameter,
    Assignment,
    Destructuring,
    ArmPattern,
}

/// One place where a variable's name is written.
pub struct Mention<'t> {
    pub local: Local,
    pub span: Span,
    pub access: Access<'t>,
}

#[derive(Clone, Copy)]
pub enum Access<'t> {
    Read,
    /// The whole of `name := value`.
    Assignment(Expr<'t>),
    /// It gets a value as a parameter, or in a pattern.
    Binding,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum ScopeId {
    Method,
    /// A block or an arm.
    Inner(NodeId),
}

#[derive(Default)]
pub struct Scope<'t> {
    pub declares: Vec<Local>,
    /// Outer variables that it reads or assigns.
    pub captures: BTreeSet<Local>,
    pub assigns: BTreeSet<Local>,
    pub fields: BTreeSet<&'t str>,
    pub assigns_field: bool,
    /// The variable that the block is assigned to, if it is written right after `:=`.
    pub holder: Option<Local>,
    /// How long it may be kept, if it is a real closure.
    pub lifetime: Option<Lifetime>,
    /// Whether it holds a `^`.
    pub returns: bool,
    /// Whether it holds a `^` that a real closure must throw.
    pub throws: bool,
}

#[derive(Default)]
pub struct Variables<'t> {
    pub all: Vec<Variable<'t>>,
    /// In the order of evaluation, so an assignment comes after what its value reads.
    pub mentions: Vec<Mention<'t>>,
    /// By where the name starts.
    pub(super) uses: HashMap<u32, Local>,
    pub(super) scopes: HashMap<ScopeId, Scope<'t>>,
    empty: Scope<'t>,
}

impl Variable<'_> {
    /// Whether it must live in a cell.
    pub fn is_shared(&self) -> bool {
        self.assigned_in_closure || self.is_reassigned
    }
}

impl<'t> Variables<'t> {
    pub fn local(&self, name: Name<'_>) -> Option<Local> {
        self.uses.get(&name.span.start).copied()
    }

    pub fn scope(&self, id: impl Into<ScopeId>) -> &Scope<'t> {
        self.scopes.get(&id.into()).unwrap_or(&self.empty)
    }

    /// How long the closures may be kept that depend on this run of the method.
    pub fn longest_lifetime(&self) -> Lifetime {
        let is_shared =
            |local: &Local| self.all[*local].is_reassigned || self.all[*local].assigned_in_block;
        let dependent =
            self.scopes.values().filter(|it| it.returns || it.captures.iter().any(is_shared));
        dependent.filter_map(|scope| scope.lifetime).max().unwrap_or_default()
    }
}

impl From<Block<'_>> for ScopeId {
    fn from(block: Block<'_>) -> Self {
        Self::Inner(block.node().id())
    }
}

impl From<Arm<'_>> for ScopeId {
    fn from(arm: Arm<'_>) -> Self {
        Self::Inner(arm.node().id())
    }
}
