//! The arms of a match, and patterns.

use super::{Block, Expr, Name, Reference, expression_in, literal_of};
use crate::language::Span;
use crate::language::syntax::{Literal, Node, NodeKind, Specifier, Word};

view!(Arm: Arm);
view!(
    Pattern: Missing | Literal | Binding | TypedPattern | TuplePattern | ArrayPattern | ListPattern
        | DictionaryPattern | ResultPattern | BinaryPattern
);

pub enum PatternKind<'t> {
    /// It did not parse.
    Missing,
    Wildcard,
    Literal(Literal),
    Variable(Name<'t>),
    /// `name :: Class`
    Typed(Pattern<'t>, Reference),
    Tuple(Vec<Pattern<'t>>),
    /// The elements, and the pattern for the rest.
    Array(Vec<Pattern<'t>>, Option<Pattern<'t>>),
    List(Vec<Pattern<'t>>, Option<Pattern<'t>>),
    Dictionary(Vec<(Literal, Pattern<'t>)>),
    /// `Result ok: value`, or `Result error: reason`.
    Result {
        is_ok: bool,
        inner: Pattern<'t>,
    },
    Binary(Vec<Segment<'t>>),
}

/// `value:size/specifier-specifier` in a binary or its pattern.
pub struct Segment<'t, Value = Pattern<'t>> {
    pub value: Value,
    pub size: Option<Expr<'t>>,
    pub specifiers: Vec<Specifier>,
}

impl<'t> Arm<'t> {
    pub fn pattern(self) -> Pattern<'t> {
        Pattern(self.0.children().next().unwrap_or(self.0))
    }

    pub fn guard(self) -> Option<Expr<'t>> {
        expression_in(self.0.child(NodeKind::Guard)?)
    }

    /// A bare block groups the arm's statements. In parentheses it is a value.
    pub fn statements(self) -> Vec<Expr<'t>> {
        let result = self.0.child(NodeKind::Statement).and_then(expression_in);
        match result.and_then(|result| Block::cast(result.node())) {
            Some(block) if block.arity() == 0 => block.statements(),
            _ => result.into_iter().collect(),
        }
    }
}

impl<'t> Pattern<'t> {
    pub fn kind(self) -> PatternKind<'t> {
        self.whole_kind().unwrap_or(PatternKind::Missing)
    }

    pub fn as_variable(self) -> Option<Name<'t>> {
        (self.0.kind() == NodeKind::Binding).then(|| Name::of(self.0)).filter(|it| it.text != "_")
    }

    fn whole_kind(self) -> Option<PatternKind<'t>> {
        let node = self.0;
        let mut parts = node.children().filter_map(Pattern::cast);
        let rest = || node.child(NodeKind::Rest)?.children().find_map(Pattern::cast);
        Some(match node.kind() {
            NodeKind::Literal => PatternKind::Literal(literal_of(node)?),
            NodeKind::Binding => {
                self.as_variable().map_or(PatternKind::Wildcard, PatternKind::Variable)
            }
            NodeKind::TypedPattern => match (parts.next()?, Reference::inside(node)) {
                (binding, Some(class)) => PatternKind::Typed(binding, class),
                (binding, None) => binding.kind(),
            },
            NodeKind::TuplePattern => PatternKind::Tuple(parts.collect()),
            NodeKind::ArrayPattern => PatternKind::Array(parts.collect(), rest()),
            NodeKind::ListPattern => PatternKind::List(parts.collect(), rest()),
            NodeKind::DictionaryPattern => {
                PatternKind::Dictionary(node.children().filter_map(entry).collect())
            }
            NodeKind::ResultPattern => {
                PatternKind::Result { is_ok: node.has(Word::Ok), inner: parts.next()? }
            }
            NodeKind::BinaryPattern => PatternKind::Binary(Segment::all_in(node, Pattern::cast)),
            _ => return None,
        })
    }
}

fn entry(node: Node<'_>) -> Option<(Literal, Pattern<'_>)> {
    let mut parts = node.children();
    Some((literal_of(parts.next()?)?, parts.find_map(Pattern::cast)?))
}

impl<'t, Value> Segment<'t, Value> {
    pub(super) fn all_in(binary: Node<'t>, value: fn(Node<'t>) -> Option<Value>) -> Vec<Self> {
        let segment = |node: Node<'t>| {
            let mut parts = node.children();
            Some(Self {
                value: value(parts.next()?)?,
                size: parts.find_map(Expr::cast),
                specifiers: node.tokens().filter_map(|it| Specifier::spelled(it.text())).collect(),
            })
        };
        binary.children().filter(|it| it.kind() == NodeKind::Segment).filter_map(segment).collect()
    }

    /// What it holds, if it says: `Integer`, `Float`, `Utf8`, `Binary` or `Bits`.
    pub fn content(&self) -> Option<Specifier> {
        use Specifier::{Binary, Bits, Bitstring, Bytes, Float, Integer, Utf8};
        self.specifiers.iter().find_map(|&specifier| match specifier {
            Binary | Bytes => Some(Binary),
            Bits | Bitstring => Some(Bits),
            Integer | Float | Utf8 => Some(specifier),
            _ => None,
        })
    }
}

impl<'t> Segment<'t, Expr<'t>> {
    /// Its value, then its size.
    pub fn operands(&self) -> impl Iterator<Item = Expr<'t>> + use<'t> {
        std::iter::once(self.value).chain(self.size)
    }
}
