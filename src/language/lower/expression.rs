//! Expressions other than sends and matches: literals, variables, fields and class names.

use super::class_object;
use super::method::{Lowering, Position};
use crate::language::core::{Atom, Constant, Core};
use crate::language::hierarchy::ClassKind;
use crate::language::program::Role;
use crate::language::resolve::SELF;
use crate::language::syntax::ast::*;
use crate::language::{Diagnostic, Span, limits};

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
        Literal::Symbol(name) if name.len() > limits::ATOM_BYTES => {
            Some(Core::remote("beamtalk_text", "to_atom", vec![Core::binary(name)], 0))
        }
        _ => None,
    }
}

impl<'a> Lowering<'a> {
    /// Lowers `expression` to a variable or a constant.
    pub fn value(&mut self, expression: &'a Expr) -> Core {
        self.expression(expression, Position::Inner)
    }

    pub fn values(&mut self, expressions: &'a [Expr]) -> Vec<Core> {
        expressions.iter().map(|expression| self.value(expression)).collect()
    }

    pub fn expression(&mut self, expression: &'a Expr, position: Position) -> Core {
        let span = expression.span;
        let lowered = match &expression.kind {
            ExprKind::Literal(literal) => {
                long_symbol(literal).unwrap_or_else(|| Core::Constant(constant(literal)))
            }
            ExprKind::Interpolation(parts) => self.interpolation(parts),
            // Unresolved, it is a bare key in a dictionary, or an error already.
            ExprKind::Variable(name) => {
                self.names.local(span).map_or_else(|| Core::atom(name), |local| self.read(local))
            }
            ExprKind::Super => {
                self.source.error(
                    span,
                    "`super` can only receive a message",
                    "to use the object itself, write `self`",
                );
                Core::nil()
            }
            ExprKind::Class(name) => self.class_reference(name, span),
            ExprKind::Field(owner, name) if owner.is_self() => self.read_field(name),
            ExprKind::Field(owner, name) => {
                let arguments = vec![self.value(owner), Core::atom(&name.value)];
                self.call("beamtalk_object", "field", arguments, name.span)
            }
            ExprKind::List(elements, tail) => self.list(elements, tail.as_deref()),
            ExprKind::Tuple(elements) => self.tuple(elements),
            ExprKind::Array(elements) => self.array(elements),
            ExprKind::Dictionary(entries) => self.dictionary(entries),
            ExprKind::Block(block) => self.closure(block),
            ExprKind::Send(receiver, message) => self.send(receiver, message, position),
            ExprKind::Cascade(receiver, messages) => self.cascade(receiver, messages),
            ExprKind::Cast(receiver, messages) => self.cast(receiver, messages),
            ExprKind::Assign(target, value) => {
                let value = self.value(value);
                self.assign(target.name.span, value.clone());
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
            ExprKind::Match(matching) => self.matching(matching, position),
        };
        self.bind(lowered)
    }

    pub fn assign(&mut self, name: Span, value: Core) {
        if let Some(local) = self.names.local(name) {
            self.write(local, value);
        }
    }

    pub fn class_reference(&mut self, name: &ClassName, span: Span) -> Core {
        let singleton = match name.name.as_str() {
            "Transcript" => Some("TranscriptStream"),
            "Beamtalk" => Some("BeamtalkInterface"),
            _ => None,
        };
        if let Some(class) = singleton.filter(|_| self.source.class(name).is_none()) {
            let class = self.class_reference(&ClassName::parse(class), span);
            return self.call(
                "beamtalk_dispatch",
                "send0",
                vec![class, Core::atom("current")],
                span,
            );
        }
        let Some(definition) = self.source.resolve(name, span) else {
            return self.call("beamtalk_class", "resolve", vec![Core::atom(&name.name)], span);
        };
        if let Role::Alias(_) = definition.role {
            self.source.error(
                span,
                format!("`{name}` is a type alias, which has no value"),
                "use it after `::` or `->`",
            );
        }
        // A protocol is known at run time by its name.
        self.source
            .program
            .class_at(definition)
            .map_or_else(|| Core::atom(&name.name), class_object)
    }

    /// Whose field `self.name` is: the instance's or the class's.
    fn field_side(&self, name: &Name) -> Side {
        let Some(class) = self.owner.class.filter(|class| class.is_complete()) else {
            return self.owner.side;
        };
        let declares = |side| class.fields(side).any(|field| field == name.value);
        if declares(self.owner.side) {
            return self.owner.side;
        }
        if declares(Side::Class) {
            return Side::Class;
        }
        if self.owner.side == Side::Class && declares(Side::Instance) {
            let help =
                "class methods see only `classState:`; make an instance and send it a message";
            self.source.error(
                name.span,
                format!(
                    "`{}` belongs to each instance of `{}`, not to the class",
                    name.value,
                    class.name()
                ),
                help,
            );
        } else if class.lineage().all(|class| class.interface.native.is_none() || class.in_stdlib())
            && !self.source.in_stdlib()
            // A test's `setUp` may bring a field into being by assigning it.
            && !self.owner.is_test()
        {
            let keyword = match (self.owner.side, self.owner.kind) {
                (Side::Class, _) => "classState:",
                (_, ClassKind::Actor) => "state:",
                _ => "field:",
            };
            let warning = Diagnostic::warning(
                "dnu",
                name.span,
                format!("`{}` has no field `{}`", class.name(), name.value),
            );
            let warning = warning.help(format!("declare it with `{keyword} {} = …`", name.value));
            self.source.report(warning.suggest(&name.value, class.fields(self.owner.side)));
        }
        self.owner.side
    }

    fn read_field(&mut self, name: &Name) -> Core {
        let (receiver, key) = (self.receiver(), Core::atom(&name.value));
        let (module, function, arguments) =
            match (self.field_side(name), self.owner.kind, self.snapshot) {
                (Side::Class, ..) => ("beamtalk_class_state", "read", vec![receiver, key]),
                (_, ClassKind::Actor, Some(snapshot)) => {
                    ("beamtalk_state", "read", vec![receiver, key, snapshot.into()])
                }
                (_, ClassKind::Actor, None) => ("beamtalk_state", "read", vec![key]),
                _ => ("erlang", "map_get", vec![key, receiver]),
            };
        self.call(module, function, arguments, name.span)
    }

    fn write_field(&mut self, name: &Name, value: Core) {
        let (receiver, key) = (self.receiver(), Core::atom(&name.value));
        let (module, arguments) = match (self.field_side(name), self.owner.kind) {
            (Side::Class, _) => ("beamtalk_class_state", vec![receiver, key, value]),
            (_, ClassKind::Actor) if self.in_closure => {
                ("beamtalk_state", vec![receiver, key, value])
            }
            (_, ClassKind::Actor) => ("beamtalk_state", vec![key, value]),
            _ if self.owner.is_test() => {
                let updated = self.call("maps", "put", vec![key, value, receiver], name.span);
                return self.write(SELF, updated);
            }
            _ => {
                let help = format!(
                    "a Value never changes: answer a copy with `self {} …`, or make this class an Actor",
                    crate::language::interface::setter_for(&name.value)
                );
                return self.source.error(
                    name.span,
                    format!("cannot assign to slot `{}`", name.value),
                    help,
                );
            }
        };
        self.call(module, "write", arguments, name.span);
    }
}
