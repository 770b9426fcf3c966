//! Classes, their members, protocols, aliases and extensions.

use serde::{Deserialize, Serialize};

use super::{Expr, Name, Reference, TypeExpr, statements_of};
use crate::language::Span;
use crate::language::syntax::{
    Mark, Node, NodeKind, Selector, Special, Token, TokenKind, Tree, Word, literal,
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Modifiers {
    pub sealed: bool,
    pub is_abstract: bool,
    pub typed: bool,
    pub internal: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Side {
    Instance,
    Class,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum FieldKind {
    Field,
    State,
    ClassState,
}

impl FieldKind {
    pub fn side(self) -> Side {
        if self == Self::ClassState { Side::Class } else { Side::Instance }
    }
}

view!(Class: Class);
view!(Field: Field);
view!(Method: Method);
view!(Signature: Signature);
view!(Parameter: Parameter);
view!(Protocol: Protocol);
view!(
    /// `uses: Protocol excluding: #(#a) overriding: #(#b)`
    Uses: Uses
);
view!(Alias: Alias);
view!(
    /// `Target >> selector => body`
    Extension: Extension
);
view!(
    /// `@expect category`
    Expect: Expect
);

impl Tree {
    /// A file may hold only one.
    pub fn classes(&self) -> impl Iterator<Item = Class<'_>> {
        self.top_level().filter_map(Class::cast)
    }

    pub fn protocols(&self) -> impl Iterator<Item = Protocol<'_>> {
        self.top_level().filter_map(Protocol::cast)
    }

    pub fn aliases(&self) -> impl Iterator<Item = Alias<'_>> {
        self.top_level().filter_map(Alias::cast)
    }

    pub fn extensions(&self) -> impl Iterator<Item = Extension<'_>> {
        self.top_level().filter_map(Extension::cast)
    }

    /// The methods after a class's first line that did not parse.
    pub fn stray_methods(&self) -> impl Iterator<Item = Method<'_>> {
        let errors = self.top_level().filter(|node| node.kind() == NodeKind::Error);
        errors.flat_map(Node::children).filter_map(Method::cast)
    }
}

fn modifiers_of(node: Node<'_>) -> Modifiers {
    let mut modifiers = Modifiers::default();
    for token in node.tokens() {
        match token.kind() {
            TokenKind::Word(Word::Sealed) => modifiers.sealed = true,
            TokenKind::Word(Word::Abstract) => modifiers.is_abstract = true,
            TokenKind::Word(Word::Typed) => modifiers.typed = true,
            TokenKind::Word(Word::Internal) => modifiers.internal = true,
            _ => {}
        }
    }
    modifiers
}

fn declared_name(node: Node<'_>) -> Option<Name<'_>> {
    let name = Name::of(node.child(NodeKind::DeclaredName)?);
    Some(Name { text: name.text.rsplit('@').next()?, ..name })
}

fn type_parameters_of(node: Node<'_>) -> impl Iterator<Item = Parameter<'_>> {
    let list = node.child(NodeKind::TypeParameters);
    list.into_iter().flat_map(Node::children).filter_map(Parameter::cast)
}

/// The `///` lines of a declaration, which may stand before, between or after its `@expect` lines.
fn doc_of(node: Node<'_>) -> Option<String> {
    let expectations = node.children().map_while(Expect::cast);
    let expectations = expectations.map(|it| it.span()).take_while(|it| node.span().contains(*it));
    let spans: Vec<_> = expectations.collect();
    let first = node.first_token()?;
    let code = std::iter::once(first).chain(first.following()).filter(|it| !it.kind().is_trivia());
    let mut doc = None;
    for token in code {
        doc = token.doc().or(doc);
        if !spans.iter().any(|span| span.contains(token.span())) {
            break;
        }
    }
    doc
}

impl<'t> Class<'t> {
    pub fn name(self) -> Option<Name<'t>> {
        declared_name(self.0)
    }

    pub fn modifiers(self) -> Modifiers {
        modifiers_of(self.0)
    }

    /// `None` for the root class, which is written `nil subclass:`.
    pub fn superclass(self) -> Option<Reference> {
        Reference::inside(self.0.child(NodeKind::Superclass)?)
    }

    pub fn superclass_arguments(self) -> impl Iterator<Item = TypeExpr<'t>> {
        self.0.child(NodeKind::Superclass).into_iter().flat_map(TypeExpr::arguments_in)
    }

    pub fn type_parameters(self) -> impl Iterator<Item = Parameter<'t>> {
        type_parameters_of(self.0)
    }

    /// The Erlang module after `native:`.
    pub fn native(self) -> Option<Name<'t>> {
        self.0.children().filter(|node| node.kind() == NodeKind::Native).last().map(Name::of)
    }

    /// The symbol after `handleScope:`.
    pub fn handle_scope(self) -> Option<String> {
        Some(literal::symbol(self.0.child(NodeKind::HandleScope)?.token(TokenKind::Symbol)?.text()))
    }

    pub fn uses(self) -> impl Iterator<Item = Uses<'t>> {
        self.0.children().filter_map(Uses::cast)
    }

    pub fn fields(self) -> impl Iterator<Item = Field<'t>> {
        self.0.children().filter_map(Field::cast).filter(|field| !field.name().text.is_empty())
    }

    pub fn methods(self) -> impl Iterator<Item = Method<'t>> {
        self.0.children().filter_map(Method::cast)
    }

    pub fn doc(self) -> Option<String> {
        doc_of(self.0)
    }
}

impl<'t> Uses<'t> {
    pub fn protocol(self) -> Option<Reference> {
        Reference::inside(self.0)
    }

    pub fn arguments(self) -> impl Iterator<Item = TypeExpr<'t>> {
        TypeExpr::arguments_in(self.0)
    }

    /// The selectors after `excluding:` or `overriding:`, each with its place.
    pub fn listed(self, clause: Word) -> impl Iterator<Item = (Selector, Span)> {
        let clauses = self.0.children().filter(move |node| node.has(clause));
        let symbols =
            clauses.flat_map(Node::descendants).filter_map(|it| it.token(TokenKind::Symbol));
        symbols.map(|symbol| (Selector::new(&literal::symbol(symbol.text())), symbol.span()))
    }
}

impl<'t> Field<'t> {
    /// Whether it may be unset.
    pub fn is_late(self) -> bool {
        self.0.has(Word::Late)
    }

    fn keyword_token(self) -> Option<Token<'t>> {
        self.0.tokens().find(|token| token.kind() != Word::Late.into())
    }

    pub fn kind(self) -> FieldKind {
        match self.keyword_token().map(Token::kind) {
            Some(TokenKind::Word(Word::State)) => FieldKind::State,
            Some(TokenKind::Word(Word::ClassState)) => FieldKind::ClassState,
            _ => FieldKind::Field,
        }
    }

    /// The place of `field:`, `state:` or `classState:`.
    pub fn keyword(self) -> Span {
        self.keyword_token().map_or(self.span(), Token::span)
    }

    pub fn name(self) -> Name<'t> {
        Name::of(self.0.child(NodeKind::Parameter).unwrap_or(self.0))
    }

    pub fn annotation(self) -> Option<TypeExpr<'t>> {
        self.0.children().find_map(Parameter::cast)?.annotation()
    }

    pub fn default(self) -> Option<Expr<'t>> {
        self.0.children().find_map(Expr::cast)
    }

    pub fn doc(self) -> Option<String> {
        doc_of(self.0)
    }
}

impl<'t> Method<'t> {
    pub fn signature(self) -> Signature<'t> {
        Signature(self.0.child(NodeKind::Signature).unwrap_or(self.0))
    }

    pub fn statements(self) -> Vec<Expr<'t>> {
        statements_of(self.0)
    }

    /// The place of `@primitive`, which says that the class's Erlang module has the method.
    pub fn primitive(self) -> Option<Span> {
        self.0.token(Word::Primitive).map(Token::span)
    }

    /// Whether nothing follows its `=>`.
    pub fn is_empty(self) -> bool {
        self.0.has(Mark::FatArrow)
            && self.primitive().is_none()
            && self.0.child(NodeKind::Statement).is_none()
    }

    /// Whether the whole body is `self delegate`.
    pub fn delegates(self) -> bool {
        let [only] = self.statements()[..] else { return false };
        only.as_send().is_some_and(|(receiver, message)| {
            receiver.is_self() && message.selector.is(Special::Delegate)
        })
    }
}

impl<'t> Signature<'t> {
    /// The node that holds its side and its doc comment.
    fn declaration(self) -> Node<'t> {
        let owners = self.0.ancestors();
        let owners =
            owners.take_while(|it| matches!(it.kind(), NodeKind::Method | NodeKind::Extension));
        owners.last().unwrap_or(self.0)
    }

    pub fn side(self) -> Side {
        let declaration = self.declaration();
        let holder = if declaration.kind() == NodeKind::Extension { declaration } else { self.0 };
        if holder.has(Word::Class) { Side::Class } else { Side::Instance }
    }

    pub fn modifiers(self) -> Modifiers {
        modifiers_of(self.0)
    }

    /// Its name, its operator, or each of its keywords.
    fn selector_tokens(self) -> impl Iterator<Item = Token<'t>> {
        let mut tokens = self.0.tokens().skip_while(|it| matches!(it.kind(), TokenKind::Word(_)));
        tokens.next().into_iter().chain(tokens.filter(|it| it.kind() == TokenKind::Keyword))
    }

    pub fn selector(self) -> Selector {
        self.selector_tokens().map(Token::text).collect()
    }

    /// The place of the selector's first part.
    pub fn selector_span(self) -> Span {
        self.selector_tokens().next().map_or(self.span(), Token::span)
    }

    pub fn parameters(self) -> impl Iterator<Item = Parameter<'t>> {
        self.0.children().filter_map(Parameter::cast)
    }

    pub fn returns(self) -> Option<TypeExpr<'t>> {
        self.0.children().find_map(TypeExpr::cast)
    }

    pub fn doc(self) -> Option<String> {
        doc_of(self.declaration())
    }
}

impl<'t> Parameter<'t> {
    pub fn name(self) -> Name<'t> {
        Name::of(self.0)
    }

    pub fn annotation(self) -> Option<TypeExpr<'t>> {
        self.0.children().find_map(TypeExpr::cast)
    }
}

impl<'t> Protocol<'t> {
    pub fn name(self) -> Option<Name<'t>> {
        declared_name(self.0)
    }

    pub fn type_parameters(self) -> impl Iterator<Item = Parameter<'t>> {
        type_parameters_of(self.0)
    }

    /// Each protocol after `extending:`, with its type arguments.
    pub fn extends(self) -> impl Iterator<Item = (Reference, Vec<TypeExpr<'t>>)> {
        let clauses = self.0.children().filter(|node| node.kind() == NodeKind::Extending);
        clauses
            .filter_map(|it| Some((Reference::inside(it)?, TypeExpr::arguments_in(it).collect())))
    }

    pub fn requires(self) -> impl Iterator<Item = Signature<'t>> {
        self.0.children().filter_map(Signature::cast)
    }

    /// Its methods that have bodies.
    pub fn provides(self) -> impl Iterator<Item = Method<'t>> {
        self.0.children().filter_map(Method::cast)
    }

    pub fn doc(self) -> Option<String> {
        doc_of(self.0)
    }
}

impl<'t> Alias<'t> {
    pub fn name(self) -> Option<Name<'t>> {
        declared_name(self.0)
    }

    pub fn is_internal(self) -> bool {
        self.0.has(Word::Internal)
    }

    pub fn meaning(self) -> Option<TypeExpr<'t>> {
        self.0.children().find_map(TypeExpr::cast)
    }

    pub fn doc(self) -> Option<String> {
        doc_of(self.0)
    }
}

impl<'t> Extension<'t> {
    /// The class that it extends, and the method.
    pub fn parts(self) -> Option<(Reference, Method<'t>)> {
        Some((Reference::inside(self.0)?, self.0.children().find_map(Method::cast)?))
    }
}

impl<'t> Expect<'t> {
    pub fn category(self) -> Option<Name<'t>> {
        let mut names = self.0.tokens().filter(|token| token.kind() == TokenKind::Name);
        let first = names.next()?.span();
        let span = names.last().map_or(first, |last| first.to(last.span()));
        let start = (span.start - self.span().start) as usize;
        Some(Name { text: self.0.text().get(start..start + span.range().len())?, span })
    }

    /// The statement or declaration that follows it.
    pub fn covers(self) -> Span {
        self.0.parent().unwrap_or(self.0).span()
    }
}
