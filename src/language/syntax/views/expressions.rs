//! Expressions. The views look through parentheses, which only group.

use super::{Arm, Name, Parameter, Pattern, Reference, Segment};
use crate::language::Span;
use crate::language::syntax::{
    Literal, Mark, Node, NodeKind, Selector, Token, TokenKind, Tree, Word,
};

view!(
    /// Its span includes any parentheses around it.
    Expr: Missing | Literal | Interpolation | Variable | Super | ClassReference | FieldAccess
        | List | Array | Tuple | Dictionary | Binary | Block | Parenthesised | Send | Cascade
        | Cast | Assign | AssignField | Destructure | Return | Match
);
view!(Block: Block);

pub enum ExprKind<'t> {
    /// It did not parse.
    Missing,
    Literal(Literal),
    Interpolation(Vec<StringPart<'t>>),
    /// A local, a parameter or `self`.
    Variable(Name<'t>),
    Super,
    Class(Reference),
    Field(Expr<'t>, Name<'t>),
    /// `#(a, b)`, or `#(a | tail)`.
    List(Vec<Expr<'t>>, Option<Expr<'t>>),
    Array(Vec<Expr<'t>>),
    Tuple(Vec<Expr<'t>>),
    Dictionary(Vec<(Expr<'t>, Expr<'t>)>),
    Binary(Vec<Segment<'t, Expr<'t>>>),
    Block(Block<'t>),
    Send(Expr<'t>, Message<'t>),
    /// Several messages to one receiver.
    Cascade(Expr<'t>, Vec<Message<'t>>),
    /// Messages sent with `!`.
    Cast(Expr<'t>, Vec<Message<'t>>),
    Assign(Parameter<'t>, Expr<'t>),
    AssignField(Name<'t>, Expr<'t>),
    Destructure(Pattern<'t>, Expr<'t>),
    Return(Expr<'t>),
    Match(Match<'t>),
}

pub enum StringPart<'t> {
    Text(Literal),
    Value(Expr<'t>),
}

impl<'t> StringPart<'t> {
    pub fn value(&self) -> Option<Expr<'t>> {
        if let Self::Value(expression) = self { Some(*expression) } else { None }
    }
}

pub struct Message<'t> {
    pub selector: Selector,
    /// The place of the selector's first part.
    pub span: Span,
    pub arguments: Vec<Expr<'t>>,
    pub node: Node<'t>,
}

pub struct Match<'t> {
    pub subject: Expr<'t>,
    pub keyword: Span,
    pub asserts_exhaustive: bool,
    pub arms: Vec<Arm<'t>>,
}

impl Tree {
    /// What [`Tree::parse_statements`] read.
    pub fn statements(&self) -> Vec<Expr<'_>> {
        self.top_level().filter_map(expression_in).collect()
    }
}

pub(super) fn statements_of(node: Node<'_>) -> Vec<Expr<'_>> {
    let statements = node.children().filter(|child| child.kind() == NodeKind::Statement);
    statements.filter_map(expression_in).collect()
}

pub(super) fn expression_in(node: Node<'_>) -> Option<Expr<'_>> {
    node.children().find_map(Expr::cast)
}

pub(super) fn literal_of(node: Node<'_>) -> Option<Literal> {
    let token = node.tokens().last()?;
    let literal = token.literal()?;
    Some(if node.has(Mark::Minus) { literal.negated() } else { literal })
}

impl<'t> Expr<'t> {
    /// The node inside any parentheses.
    pub fn inner(self) -> Node<'t> {
        let mut node = self.0;
        while node.kind() == NodeKind::Parenthesised
            && let Some(inner) = expression_in(node)
        {
            node = inner.0;
        }
        node
    }

    pub fn kind(self) -> ExprKind<'t> {
        self.whole_kind().unwrap_or(ExprKind::Missing)
    }

    fn whole_kind(self) -> Option<ExprKind<'t>> {
        let node = self.inner();
        let mut operands = node.children().filter_map(Expr::cast);
        Some(match node.kind() {
            NodeKind::Literal => ExprKind::Literal(literal_of(node)?),
            NodeKind::Interpolation => ExprKind::Interpolation(string_parts(node)),
            NodeKind::Variable => ExprKind::Variable(Name::of(node)),
            NodeKind::Super => ExprKind::Super,
            NodeKind::ClassReference => ExprKind::Class(Reference::of(node)),
            NodeKind::FieldAccess => ExprKind::Field(operands.next()?, Name::of(node)),
            NodeKind::List => ExprKind::List(
                operands.collect(),
                node.child(NodeKind::Rest).and_then(expression_in),
            ),
            NodeKind::Array => ExprKind::Array(operands.collect()),
            NodeKind::Tuple => ExprKind::Tuple(operands.collect()),
            NodeKind::Dictionary => {
                ExprKind::Dictionary(node.children().filter_map(entry).collect())
            }
            NodeKind::Binary => ExprKind::Binary(Segment::all_in(node, Expr::cast)),
            NodeKind::Block => ExprKind::Block(Block(node)),
            NodeKind::Send => self.as_send().map(|(to, message)| ExprKind::Send(to, message))?,
            NodeKind::Cascade => self.messages().map(|(to, all)| ExprKind::Cascade(to, all))?,
            NodeKind::Cast => {
                operands.next()?.messages().map(|(to, all)| ExprKind::Cast(to, all))?
            }
            NodeKind::Assign => {
                ExprKind::Assign(node.children().find_map(Parameter::cast)?, operands.next()?)
            }
            NodeKind::AssignField => {
                ExprKind::AssignField(Name::of(operands.next()?.inner()), operands.next()?)
            }
            NodeKind::Destructure => {
                ExprKind::Destructure(node.children().find_map(Pattern::cast)?, operands.last()?)
            }
            NodeKind::Return => ExprKind::Return(operands.next()?),
            NodeKind::Match => ExprKind::Match(Match {
                subject: operands.next()?,
                keyword: node.tokens().find(|it| it.kind() != Mark::Pipe.into())?.span(),
                asserts_exhaustive: node.has(Word::MatchExhaustive),
                arms: node.children().filter_map(Arm::cast).collect(),
            }),
            _ => return None,
        })
    }

    fn of_kind(self, kind: NodeKind) -> Option<Node<'t>> {
        Some(self.inner()).filter(|node| node.kind() == kind)
    }

    pub fn is(self, kind: NodeKind) -> bool {
        self.of_kind(kind).is_some()
    }

    /// Its sends and matches from the last to the one just after the first `|>`. It is empty unless
    /// this is a pipeline, with no parentheses around it.
    pub fn pipeline(self) -> Vec<Node<'t>> {
        let links = || {
            let receivers = std::iter::successors(Some(self.0), |node| node.children().next());
            receivers.take_while(|node| matches!(node.kind(), NodeKind::Send | NodeKind::Match))
        };
        let first_stage = links().zip(1..).filter(|(link, _)| link.has(Mark::Pipe)).last();
        links().take(first_stage.map_or(0, |(_, count)| count)).collect()
    }

    pub fn is_self(self) -> bool {
        self.of_kind(NodeKind::Variable).is_some_and(|node| node.has(Word::SelfValue))
    }

    pub fn as_variable(self) -> Option<Name<'t>> {
        self.of_kind(NodeKind::Variable).map(Name::of)
    }

    pub fn as_class(self) -> Option<Reference> {
        self.of_kind(NodeKind::ClassReference).map(Reference::of)
    }

    pub fn as_block(self) -> Option<Block<'t>> {
        Block::cast(self.inner())
    }

    /// The receiver and the message, if this is a single send.
    pub fn as_send(self) -> Option<(Self, Message<'t>)> {
        let node = self.of_kind(NodeKind::Send)?;
        Some((expression_in(node)?, Message::cast(node.child(NodeKind::Message)?)?))
    }

    /// The receiver and the messages of a send or a cascade.
    fn messages(self) -> Option<(Self, Vec<Message<'t>>)> {
        let cascade = self.of_kind(NodeKind::Cascade);
        let (receiver, first) = cascade.map_or(Some(self), expression_in)?.as_send()?;
        let others = cascade.into_iter().flat_map(Node::children).filter_map(Message::cast);
        Some((receiver, std::iter::once(first).chain(others).collect()))
    }
}

fn entry(node: Node<'_>) -> Option<(Expr<'_>, Expr<'_>)> {
    let mut parts =
        node.children().filter_map(Expr::cast).filter(|_| node.kind() == NodeKind::Entry);
    Some((parts.next()?, parts.next()?))
}

fn string_parts(node: Node<'_>) -> Vec<StringPart<'_>> {
    let mut values = node.children().filter_map(Expr::cast).map(StringPart::Value);
    let texts = node.tokens().filter_map(|token| token.literal());
    texts.flat_map(|text| [Some(StringPart::Text(text)), values.next()]).flatten().collect()
}

impl<'t> Message<'t> {
    pub fn cast(node: Node<'t>) -> Option<Self> {
        let first = node.tokens().next().filter(|_| node.kind() == NodeKind::Message)?;
        let selector = match first.kind() {
            TokenKind::Keyword => node.tokens().map(Token::text).collect(),
            _ => Selector::new(first.text()),
        };
        let arguments = node.children().filter_map(Expr::cast).collect();
        Some(Self { selector, span: first.span(), arguments, node })
    }

    /// What it is sent to, be it in a plain send, a cascade or a cast.
    pub fn receiver(&self) -> Option<Expr<'t>> {
        let parent = self.node.parent()?;
        let first = expression_in(parent)?;
        match parent.kind() {
            NodeKind::Cascade => expression_in(first.inner()),
            _ => Some(first),
        }
    }
}

impl<'t> Block<'t> {
    pub fn parameters(self) -> impl Iterator<Item = Parameter<'t>> {
        self.0.children().map_while(Parameter::cast)
    }

    pub fn arity(self) -> usize {
        self.parameters().count()
    }

    pub fn statements(self) -> Vec<Expr<'t>> {
        statements_of(self.0)
    }
}
