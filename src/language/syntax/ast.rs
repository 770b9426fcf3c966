//! The syntax tree of one file.

use num_bigint::BigInt;
use serde::{Deserialize, Serialize};

pub use super::types::{ClassName, Type};
use crate::language::Span;

#[derive(Clone, Debug, PartialEq)]
pub struct Spanned<T> {
    pub value: T,
    pub span: Span,
}

pub type Name = Spanned<String>;

#[derive(Debug, Default)]
pub struct SourceFile {
    pub class: Option<Class>,
    pub protocols: Vec<Protocol>,
    pub aliases: Vec<Alias>,
    pub extensions: Vec<Extension>,
    pub expectations: Vec<Expectation>,
}

/// `@expect category`, with the code that it covers.
#[derive(Debug)]
pub struct Expectation {
    pub category: String,
    pub covers: Span,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Modifiers {
    pub sealed: bool,
    pub is_abstract: bool,
    pub typed: bool,
    pub internal: bool,
}

#[derive(Debug)]
pub struct Class {
    pub name: Name,
    pub modifiers: Modifiers,
    /// `None` for the root class, which is written `nil subclass:`.
    pub superclass: Option<Spanned<ClassName>>,
    pub superclass_arguments: Vec<Type>,
    pub type_parameters: Vec<Parameter>,
    pub native: Option<Name>,
    pub fields: Vec<Field>,
    pub methods: Vec<Method>,
    pub doc: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FieldKind {
    Field,
    State,
    ClassState,
}

#[derive(Debug)]
pub struct Field {
    pub kind: Spanned<FieldKind>,
    pub name: Name,
    pub annotation: Option<Spanned<Type>>,
    pub default: Option<Expr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Side {
    Instance,
    Class,
}

#[derive(Debug)]
pub struct Signature {
    pub side: Side,
    pub modifiers: Modifiers,
    pub selector: Name,
    pub parameters: Vec<Parameter>,
    pub returns: Option<Spanned<Type>>,
    pub doc: Option<String>,
}

#[derive(Debug)]
pub struct Method {
    pub signature: Signature,
    pub body: Body,
}

impl Method {
    /// Whether the whole body is `self delegate`.
    pub fn delegates(&self) -> bool {
        let Body::Statements(statements) = &self.body else { return false };
        let [only] = statements.as_slice() else { return false };
        matches!(only.as_send(), Some((receiver, "delegate")) if receiver.is_self())
    }
}

#[derive(Debug)]
pub enum Body {
    Statements(Vec<Expr>),
    /// `@primitive`: the class's Erlang module has a function named by the selector.
    Primitive(Span),
}

#[derive(Debug)]
pub struct Parameter {
    pub name: Name,
    pub annotation: Option<Spanned<Type>>,
}

#[derive(Debug)]
pub struct Protocol {
    pub name: Name,
    pub extends: Vec<Spanned<ClassName>>,
    pub requires: Vec<Signature>,
}

#[derive(Debug)]
pub struct Alias {
    pub name: Name,
    pub internal: bool,
    pub meaning: Spanned<Type>,
}

/// `Target >> selector => body`
#[derive(Debug)]
pub struct Extension {
    pub target: Spanned<ClassName>,
    pub method: Method,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Integer(BigInt),
    Float(f64),
    String(String),
    /// Also `nil`, `true` and `false`, which are the same atoms at run time.
    Symbol(String),
    Character(char),
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExprKind {
    Literal(Literal),
    Interpolation(Vec<Expr>),
    /// A local, a parameter or `self`.
    Variable(String),
    Super,
    Class(ClassName),
    Field(Box<Expr>, Name),
    /// `#(a, b)`, or `#(a | tail)`.
    List(Vec<Expr>, Option<Box<Expr>>),
    Array(Vec<Expr>),
    Tuple(Vec<Expr>),
    Dictionary(Vec<(Expr, Expr)>),
    Block(Block),
    Send(Box<Expr>, Message),
    /// Several messages to one receiver.
    Cascade(Box<Expr>, Vec<Message>),
    /// Messages sent with `!`.
    Cast(Box<Expr>, Vec<Message>),
    Assign(Box<Parameter>, Box<Expr>),
    AssignField(Name, Box<Expr>),
    Destructure(Box<Pattern>, Box<Expr>),
    Return(Box<Expr>),
    Match(Box<Match>),
}

#[derive(Debug)]
pub struct Message {
    pub selector: Name,
    pub arguments: Vec<Expr>,
}

#[derive(Debug)]
pub struct Block {
    pub parameters: Vec<Parameter>,
    pub body: Vec<Expr>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Match {
    pub subject: Expr,
    pub keyword: Span,
    pub asserts_exhaustive: bool,
    pub arms: Vec<Arm>,
}

#[derive(Debug)]
pub struct Arm {
    pub pattern: Pattern,
    pub guard: Option<Expr>,
    pub body: Vec<Expr>,
    pub span: Span,
}

pub type Pattern = Spanned<PatternKind>;

#[derive(Debug)]
pub enum PatternKind {
    Wildcard,
    Literal(Literal),
    Variable(String),
    /// `name :: Class`
    Typed(Box<Pattern>, Spanned<ClassName>),
    Tuple(Vec<Pattern>),
    /// The elements, and the pattern for the rest.
    Array(Vec<Pattern>, Option<Box<Pattern>>),
    List(Vec<Pattern>, Option<Box<Pattern>>),
    Dictionary(Vec<(Literal, Pattern)>),
    /// `Result ok: value`, or `Result error: reason`.
    Result {
        is_ok: bool,
        inner: Box<Pattern>,
    },
    Binary(Vec<Segment>),
}

/// `value:size/specifier-specifier` in a binary pattern.
#[derive(Debug)]
pub struct Segment {
    pub value: Pattern,
    pub size: Option<Expr>,
    pub specifiers: Vec<String>,
}

impl Expr {
    pub fn is_self(&self) -> bool {
        matches!(&self.kind, ExprKind::Variable(name) if name == "self")
    }

    /// The receiver and selector, if this is a single send.
    pub fn as_send(&self) -> Option<(&Expr, &str)> {
        match &self.kind {
            ExprKind::Send(receiver, message) => Some((receiver, &message.selector.value)),
            _ => None,
        }
    }

    pub fn is_class(&self, wanted: &str) -> bool {
        matches!(&self.kind, ExprKind::Class(class) if class.name == wanted)
    }
}
