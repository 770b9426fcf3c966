//! Type annotations.

use super::Reference;
use crate::language::Span;
use crate::language::syntax::{Node, NodeKind, Type, literal};

view!(
    TypeExpr: Missing | NamedType | MetaclassType | SingletonType | UnionType | IntersectionType
        | DifferenceType | ParenthesisedType
);

impl<'t> TypeExpr<'t> {
    /// The types in the parentheses that follow a name in `node`.
    pub(super) fn arguments_in(node: Node<'t>) -> impl Iterator<Item = Self> {
        let list = node.child(NodeKind::TypeArguments);
        list.into_iter().flat_map(Node::children).filter_map(Self::cast)
    }

    pub fn to_type(self) -> Type {
        let node = self.0;
        let mut parts = node.children().filter_map(Self::cast).map(Self::to_type);
        match node.kind() {
            NodeKind::NamedType => {
                let arguments = Self::arguments_in(node).map(Self::to_type).collect();
                Type::Named(Reference::of(node).name, arguments)
            }
            NodeKind::MetaclassType => Type::Metaclass(Reference::of(node).name),
            NodeKind::SingletonType => Type::Singleton(literal::symbol(node.text())),
            NodeKind::UnionType => Type::Union(parts.collect()),
            NodeKind::IntersectionType => Type::Intersection(parts.collect()),
            NodeKind::DifferenceType => Type::Difference(parts.collect()),
            _ => parts.next().unwrap_or(Type::Missing),
        }
    }

    /// Every name that it mentions.
    pub fn references(self) -> impl Iterator<Item = Reference> {
        let is_named =
            |it: &Node| matches!(it.kind(), NodeKind::NamedType | NodeKind::MetaclassType);
        self.0.descendants().filter(is_named).map(Reference::of)
    }
}
