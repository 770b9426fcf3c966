//! The type of each form of expression.

use super::super::singleton_class;
use super::{DEEPEST, Inference, Target};
use crate::language::syntax::{Expr, ExprKind, Literal, NodeKind, Reference, StringPart};
use crate::language::types::{Reason, Standard, Ty};

impl<'t> Inference<'t, '_, '_> {
    pub fn expression(&mut self, expression: Expr<'t>) -> Ty<'t> {
        if self.file.depth > DEEPEST {
            return Ty::UNKNOWN;
        }
        self.file.depth += 1;
        let declared = self.declared_type_of(expression);
        self.file.depth -= 1;
        self.finish(expression, declared)
    }

    /// Records the type of `expression`, as narrowed by the tests before it.
    pub fn finish(&mut self, expression: Expr<'t>, declared: Ty<'t>) -> Ty<'t> {
        let may_be_narrowed = self.flow.has_paths()
            && (expression.is(NodeKind::FieldAccess) || expression.is(NodeKind::Send));
        let path = may_be_narrowed.then(|| self.path(expression)).flatten();
        let ty = path.and_then(|path| self.flow.narrowed(&path)).unwrap_or(declared);
        self.flow.is_dead |= ty == Ty::Never;
        self.file.inferred.record(expression, &ty);
        ty
    }

    /// Infers an expression whose value goes to a place of a declared type.
    pub fn checked(&mut self, value: Expr<'t>, expected: &Ty<'t>, target: &Target<'t>) -> Ty<'t> {
        let ty = self.expression(value);
        self.check_value(value, expected, target);
        ty
    }

    pub fn statements(&mut self, statements: &[Expr<'t>]) -> Ty<'t> {
        let (was_dead, mut last) = (self.flow.is_dead, None);
        statements.iter().for_each(|&statement| last = Some(self.expression(statement)));
        match self.flow.is_dead && !was_dead {
            true => Ty::Never,
            false => last.unwrap_or_else(|| self.types.nil()),
        }
    }

    fn declared_type_of(&mut self, expression: Expr<'t>) -> Ty<'t> {
        match expression.kind() {
            ExprKind::Missing => Ty::UNKNOWN,
            ExprKind::Literal(literal) => self.literal(&literal),
            ExprKind::Variable(name) => self.variable(name),
            ExprKind::Super => self.own_type(),
            ExprKind::Class(reference) => self.class_reference(&reference),
            ExprKind::Field(holder, name) => self.field(holder, name),
            ExprKind::Binary(segments) => self.binary(&segments),
            ExprKind::Block(block) => self.stored_block(block),
            ExprKind::Send(receiver, message) => self.send(receiver, &message),
            ExprKind::Cascade(receiver, messages) => self.cascade(receiver, &messages),
            ExprKind::Cast(receiver, messages) => {
                let was_dead = self.flow.is_dead;
                self.cascade(receiver, &messages);
                self.flow.is_dead = was_dead;
                self.types.nil()
            }
            ExprKind::Assign(target, value) => self.assignment(target, value),
            ExprKind::AssignField(name, value) => self.field_assignment(name, value),
            ExprKind::Destructure(pattern, value) => {
                let ty = self.expression(value);
                self.bind_pattern(pattern, &ty);
                ty
            }
            ExprKind::Return(value) => {
                let ty = self.expression(value);
                self.check_result(value);
                self.returned = self.types.join(&self.returned, &ty);
                Ty::Never
            }
            ExprKind::Match(matching) => self.matching(&matching),
            collection => self.collection(collection),
        }
    }

    fn collection(&mut self, collection: ExprKind<'t>) -> Ty<'t> {
        let (class, arguments) = match collection {
            ExprKind::Interpolation(parts) => {
                self.elements(parts.iter().filter_map(StringPart::value));
                (Standard::String, Vec::new())
            }
            ExprKind::List(elements, tail) => {
                let mut element = self.elements(elements);
                if let Some(tail) = tail {
                    let tail = self.expression(tail);
                    let rest = tail.arguments_of(Standard::List).and_then(<[_]>::first);
                    element = self.types.join(&element, rest.unwrap_or(&Ty::UNKNOWN));
                }
                (Standard::List, vec![element])
            }
            ExprKind::Array(elements) => (Standard::Array, vec![self.elements(elements)]),
            ExprKind::Tuple(elements) => {
                (Standard::Tuple, elements.into_iter().map(|it| self.expression(it)).collect())
            }
            ExprKind::Dictionary(entries) => {
                let (keys, values): (Vec<_>, Vec<_>) = entries.into_iter().unzip();
                (Standard::Dictionary, vec![self.elements(keys), self.elements(values)])
            }
            _ => return Ty::UNKNOWN,
        };
        self.types.generic(class, arguments)
    }

    /// Of an empty collection's elements, or of a `nil` that holds a place, nothing is known.
    fn elements(&mut self, elements: impl IntoIterator<Item = Expr<'t>>) -> Ty<'t> {
        let types = self.types;
        match types.join_all(elements.into_iter().map(|it| self.expression(it))) {
            ty if ty == Ty::Never || ty.is_nil() => Ty::UNKNOWN,
            ty => ty,
        }
    }

    fn literal(&self, literal: &Literal) -> Ty<'t> {
        self.types.of(match literal {
            Literal::Integer(_) => Standard::Integer,
            Literal::Float(_) => Standard::Float,
            Literal::String(_) => Standard::String,
            Literal::Character(_) => Standard::Character,
            Literal::Symbol(symbol) if symbol == "true" || symbol == "false" => Standard::Boolean,
            Literal::Symbol(symbol) => return self.types.symbol(symbol),
        })
    }

    fn class_reference(&self, Reference { name, .. }: &Reference) -> Ty<'t> {
        let singleton = || Some(Ty::bare(self.view.class(&singleton_class(self.view, name)?)?));
        let class = self.view.class(name).map(Ty::Class);
        class.or_else(singleton).unwrap_or(Ty::Dynamic(Reason::Unknown))
    }
}
