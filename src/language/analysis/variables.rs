//! The variables of one method, and what each of its blocks captures and assigns.
//!
//! The first assignment to a name declares it in the innermost block. A variable that a real
//! closure assigns needs a cell; every other one is a plain Core Erlang variable.

use std::collections::{BTreeSet, HashMap};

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

impl<'t> Variables<'t> {
    pub fn local(&self, name: Name<'_>) -> Option<Local> {
        self.uses.get(&name.span.start).copied()
    }

    pub fn scope(&self, id: impl Into<ScopeId>) -> &Scope<'t> {
        self.scopes.get(&id.into()).unwrap_or(&self.empty)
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
