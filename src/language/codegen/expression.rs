//! Expressions other than sends and matches: literals, variables, fields and class names.

use super::class_object;
use super::core::{Atom, Constant, Core};
use super::method::{Lowering, Position};
use crate::language::Span;
use crate::language::analysis::{SELF, singleton_class};
use crate::language::index::{ClassKind, Lookup};
use crate::language::syntax::{ClassName, Expr, ExprKind, Literal, Name, Reference, Side};

pub fn constant(literal: &Literal) -> Constant {
    match literal {
        Literal::Integer(value) => Constant::Integer(value.clone()),
        Literal::Float(value) => Constant::Float(*value),
        Literal::String(text) => Constant::Binary(text.clone()),
        Literal::Symbol(name) => Constant::Atom(Atom::new(name)),
        Literal::Character(character) => Constant::Integer(u32::from(*character).into()),
    }
}

/// A call that makes the symbol, if it is too long to be a constant. The Erlang compiler would
/// fold `binary_to_atom/1` back into one.
pub fn long_symbol(literal: &Literal) -> Option<Core> {
    match literal {
        Literal::Symbol(name) if literal.is_long_symbol() => {
            Some(Core::remote("beamtalk_text", "to_atom", vec![Core::binary(name)], 0))
        }
        _ => None,
    }
}

impl<'a> Lowering<'a, '_> {
    /// Lowers `expression` to a variable or a constant.
    pub fn value(&mut self, expression: Expr<'a>) -> Core {
        self.expression(expression, Position::Inner)
    }

    pub fn values(&mut self, expressions: &[Expr<'a>]) -> Vec<Core> {
        expressions.iter().map(|&expression| self.value(expression)).collect()
    }

    pub fn expression(&mut self, expression: Expr<'a>, position: Position) -> Core {
        let lowered = match expression.kind() {
            // Analysis has refused both.
            ExprKind::Missing | ExprKind::Super => Core::nil(),
            ExprKind::Literal(literal) => {
                long_symbol(&literal).unwrap_or_else(|| Core::Constant(constant(&literal)))
            }
            ExprKind::Interpolation(parts) => self.interpolation(&parts),
            // Unresolved, it is a bare key in a dictionary.
            ExprKind::Variable(name) => self
                .names
                .local(name)
                .map_or_else(|| Core::atom(name.text), |local| self.read(local)),
            ExprKind::Class(Reference { name, .. }) => {
                self.class_reference(&name, expression.span())
            }
            ExprKind::Field(owner, name) if owner.is_self() => self.read_field(name),
            ExprKind::Field(owner, name) => {
                let arguments = vec![self.value(owner), Core::atom(name.text)];
                self.call("beamtalk_object", "field", arguments, name.span)
            }
            ExprKind::List(elements, tail) => self.list(&elements, tail),
            ExprKind::Tuple(elements) => self.tuple(&elements),
            ExprKind::Array(elements) => self.array(&elements),
            ExprKind::Dictionary(entries) => self.dictionary(&entries),
            ExprKind::Binary(segments) => self.binary(&segments),
            ExprKind::Block(block) => self.closure(block),
            ExprKind::Send(receiver, message) => self.send(receiver, &message, position),
            ExprKind::Cascade(receiver, messages) => self.cascade(receiver, &messages),
            ExprKind::Cast(receiver, messages) => self.cast(receiver, &messages),
            ExprKind::Assign(target, value) => {
                let value = self.value(value);
                self.assign(target.name(), value.clone());
                value
            }
            ExprKind::AssignField(name, value) => {
                let value = self.value(value);
                self.write_field(name, value.clone());
                value
            }
            ExprKind::Destructure(pattern, value) => {
                let value = self.value(value);
                self.destructure(pattern, value.clone());
                value
            }
            ExprKind::Return(value) => {
                self.return_from_method(value);
                Core::nil()
            }
            ExprKind::Match(matching) => self.matching(&matching, position),
        };
        self.bind(lowered)
    }

    pub fn assign(&mut self, name: Name<'_>, value: Core) {
        if let Some(local) = self.names.local(name) {
            self.write(local, value);
        }
    }

    pub fn class_reference(&mut self, name: &ClassName, span: Span) -> Core {
        if let Some(class) = singleton_class(self.view, name) {
            let arguments = vec![self.class_reference(&class, span), Core::atom("current")];
            return self.call("beamtalk_dispatch", "send0", arguments, span);
        }
        let Lookup::Found(definition, _) = self.view.lookup(name) else {
            return self.call("beamtalk_class", "resolve", vec![Core::atom(&name.name)], span);
        };
        // A protocol is known at run time by its name.
        self.view.class_at(definition).map_or_else(|| Core::atom(&name.name), class_object)
    }

    fn read_field(&mut self, name: Name<'_>) -> Core {
        let (receiver, key) = (self.receiver(), Core::atom(name.text));
        let (module, function, arguments) =
            match (self.owner.side_of_field(name.text), self.owner.kind, self.snapshot) {
                (Side::Class, ..) => ("beamtalk_class_state", "read", vec![receiver, key]),
                (_, ClassKind::Actor, Some(snapshot)) => {
                    ("beamtalk_state", "read", vec![receiver, key, snapshot.into()])
                }
                (_, ClassKind::Actor, None) => ("beamtalk_state", "read", vec![key]),
                _ => ("erlang", "map_get", vec![key, receiver]),
            };
        self.call(module, function, arguments, name.span)
    }

    fn write_field(&mut self, name: Name<'_>, value: Core) {
        let (receiver, key) = (self.receiver(), Core::atom(name.text));
        let (module, arguments) = match (self.owner.side_of_field(name.text), self.owner.kind) {
            (Side::Class, _) => ("beamtalk_class_state", vec![receiver, key, value]),
            (_, ClassKind::Actor) if self.in_closure => {
                ("beamtalk_state", vec![receiver, key, value])
            }
            (_, ClassKind::Actor) => ("beamtalk_state", vec![key, value]),
            // Only a test case may assign the fields of a Value.
            _ => {
                let updated = self.call("maps", "put", vec![key, value, receiver], name.span);
                return self.write(SELF, updated);
            }
        };
        self.call(module, "write", arguments, name.span);
    }
}
