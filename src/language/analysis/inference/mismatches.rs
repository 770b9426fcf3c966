//! A value that does not fit the place that it goes to.

use super::super::Control;
use super::Inference;
use super::calls::Callable;
use crate::diagnostics::{Category, Severity};
use crate::language::index::{FieldInterface, KnownClass};
use crate::language::syntax::{Expr, ExprKind, Name, Signature, TypeExpr};
use crate::language::types::{Fit, Standard, Ty};
use crate::language::{Finding, Location};

/// A place with a declared type.
#[derive(Clone)]
pub enum Target<'t> {
    Argument(Callable<'t>, usize),
    Result(Signature<'t>, TypeExpr<'t>),
    /// `name :: Type := value`, which may claim more than is known of the value.
    Annotated(Name<'t>, TypeExpr<'t>),
    /// A later assignment to such a variable.
    Local(Name<'t>, TypeExpr<'t>),
    Field(KnownClass<'t>, &'t FieldInterface),
    Default(Name<'t>, TypeExpr<'t>),
}

/// How to make the second of the first.
const CONVERSIONS: [(Standard, Standard, &str); 9] = [
    (Standard::Integer, Standard::String, "asString"),
    (Standard::Float, Standard::String, "asString"),
    (Standard::Symbol, Standard::String, "asString"),
    (Standard::String, Standard::Integer, "asInteger"),
    (Standard::String, Standard::Symbol, "asAtom"),
    (Standard::Float, Standard::Integer, "rounded"),
    (Standard::Integer, Standard::Float, "asFloat"),
    (Standard::Array, Standard::List, "asList"),
    (Standard::List, Standard::Array, "asArray"),
];

impl<'t> Inference<'t, '_, '_> {
    /// `value` has been inferred already.
    pub fn check_value(&mut self, value: Expr<'t>, expected: &Ty<'t>, target: &Target<'t>) {
        self.check_part(value, expected, target, "");
    }

    /// `part` says where `value` is in the whole, such as "each element of ".
    fn check_part(&mut self, value: Expr<'t>, expected: &Ty<'t>, target: &Target<'t>, part: &str) {
        if expected.is_dynamic() || expected.is(Standard::Object) {
            return;
        }
        if let Some(parts) = self.parts_to_check(value, expected) {
            for (inner, expected, place) in parts {
                self.check_part(inner, &expected, target, &format!("{place}{part}"));
            }
            return;
        }
        let found = self.type_of(value);
        let (severity, is) = match self.types.fit(&found, expected) {
            Fit::No => (Severity::Warning, format!("is `{found}`")),
            Fit::Yes => return,
            Fit::Partly if matches!(target, Target::Annotated(..)) => return,
            Fit::Partly => (Severity::Hint, self.partly(&found, expected)),
        };
        let (name, place) = self.describe(target);
        let finding =
            Finding::new(severity, format!("{part}{name} must be `{expected}`, but this {is}"))
                .at(value.span())
                .with_category(Category::Type)
                .with_declaration(place, "declared here")
                .with_help(self.advice(&found, expected, target));
        let symbols = expected.members().iter().filter(|it| matches!(it, Ty::Symbol(_)));
        let symbols: Vec<_> = symbols.map(Ty::to_string).collect();
        self.report(match found {
            Ty::Symbol(_) => finding.suggesting(&found.to_string(), symbols.iter().map(|it| &**it)),
            _ => finding,
        });
    }

    /// The branches of a conditional, or what is written inside a collection or a block. The
    /// finding then points at the one that is wrong.
    fn parts_to_check(
        &self,
        value: Expr<'t>,
        expected: &Ty<'t>,
    ) -> Option<Vec<(Expr<'t>, Ty<'t>, &'static str)>> {
        let each = |all: Vec<Expr<'t>>, ty: &Ty<'t>, place| {
            Vec::from_iter(all.into_iter().map(|it| (it, ty.clone(), place)))
        };
        let elements = |all, class| {
            let arguments =
                expected.arguments_of(class).or(expected.arguments_of(Standard::Collection))?;
            Some(each(all, arguments.first()?, "each element of "))
        };
        match value.kind() {
            ExprKind::Send(receiver, message) => {
                match Control::of(receiver, &message, self.view)? {
                    Control::IfBoolean { when_true: Some(one), when_false: Some(other) }
                    | Control::IfNil { when_nil: Some(one), otherwise: Some(other) } => Some(each(
                        vec![one.statements().pop()?, other.statements().pop()?],
                        expected,
                        "",
                    )),
                    _ => None,
                }
            }
            ExprKind::Match(matching) => {
                let ends = matching.arms.iter().filter_map(|arm| arm.statements().pop());
                Some(each(ends.collect(), expected, ""))
            }
            ExprKind::List(all, None) => elements(all, Standard::List),
            ExprKind::Array(all) => elements(all, Standard::Array),
            ExprKind::Dictionary(entries) => {
                let [key, value] = expected.arguments_of(Standard::Dictionary)? else {
                    return None;
                };
                let (keys, values) = entries.into_iter().unzip();
                Some(
                    [each(keys, key, "each key of "), each(values, value, "each value of ")]
                        .concat(),
                )
            }
            ExprKind::Block(block) => {
                let (result, takes) = expected.arguments_of(Standard::Block)?.split_last()?;
                let is_plain = takes.len() == block.arity()
                    && !result.is_nil()
                    && block.parameters().all(|it| it.annotation().is_none());
                Some(vec![(
                    block.statements().pop().filter(|_| is_plain)?,
                    result.clone(),
                    "the answer of ",
                )])
            }
            _ => None,
        }
    }

    fn partly(&self, found: &Ty<'t>, expected: &Ty<'t>) -> String {
        let misfits = found.members().iter().filter(|it| self.types.fit(it, expected) != Fit::Yes);
        match found {
            Ty::Union(..) => format!("may be {}", listed(misfits, "or")),
            _ => format!("may be any `{found}`"),
        }
    }

    fn describe(&self, target: &Target<'t>) -> (String, Option<Location>) {
        match target {
            Target::Argument(Callable::Method(member), at) => {
                let (method, parameter) = (member.method, &member.method.parameters[*at]);
                let name = match method.parameters.len() {
                    1 => format!("the argument of `{}`", method.selector),
                    _ => format!("the argument `{}` of `{}`", parameter.name, method.selector),
                };
                (name, member.place(self.view, &parameter.declaration))
            }
            Target::Argument(Callable::Erlang(name), at) => {
                (format!("argument {} of `{name}`", at + 1), None)
            }
            Target::Argument(Callable::Unknown, _) => ("the argument".into(), None),
            Target::Result(signature, written) => {
                (format!("the result of `{}`", signature.selector()), Some(written.span().into()))
            }
            Target::Annotated(name, written) | Target::Local(name, written) => {
                (format!("`{}`", name.text), Some(written.span().into()))
            }
            Target::Field(class, field) => (
                format!("the field `{}`", field.name),
                self.view.place_in(class.file, &field.declaration),
            ),
            Target::Default(name, written) => {
                (format!("the default of `{}`", name.text), Some(written.span().into()))
            }
        }
    }

    fn advice(&self, found: &Ty<'t>, expected: &Ty<'t>, target: &Target<'t>) -> String {
        let is_editable = !matches!(target, Target::Argument(Callable::Erlang(_), _))
            && self.describe(target).1.is_some();
        let wanted = || {
            expected.members().iter().flat_map(|it| {
                if let Ty::Intersection(all) = it { &all[..] } else { std::slice::from_ref(it) }
            })
        };
        let class = self.types.class_of(found);
        let converts = |(from, to, _): &&(Standard, Standard, _)| {
            class.is_some_and(|it| from.is(it)) && wanted().any(|it| it.is(*to))
        };
        let lacking = wanted().filter_map(|it| {
            if let Ty::Protocol(protocol, _) = it { Some(*protocol) } else { None }
        });
        let lacking: Vec<_> =
            lacking.flat_map(|it| self.types.lacks(found, it)).map(|it| &it.selector).collect();
        let arity = |ty: &Ty| ty.arguments_of(Standard::Block)?.len().checked_sub(1);
        if found.is_nil() && is_editable {
            format!("if it may be nil, declare it as `{expected} | Nil`")
        } else if matches!(found, Ty::Union(..)) && found.members().iter().any(Ty::is_nil) {
            "deal with nil first, as with `ifNil: […]`".into()
        } else if self.types.fit(found, expected) == Fit::Partly {
            "test it first, with `isKindOf:` or `match:`, or assign it with `name :: Type := …`"
                .into()
        } else if !lacking.is_empty() {
            format!("`{found}` lacks {}", listed(lacking, "and"))
        } else if let Some((.., conversion)) = CONVERSIONS.iter().find(converts) {
            format!("`{conversion}` converts it")
        } else if let Some(count) =
            arity(expected).filter(|it| arity(found).is_some_and(|own| own != *it))
        {
            format!("the block must take {count} argument{}", if count == 1 { "" } else { "s" })
        } else if is_editable {
            "change the value, or the declared type".into()
        } else {
            format!("pass a value of type `{expected}`")
        }
    }
}

/// "`a`, `b` or `c`"
pub fn listed(all: impl IntoIterator<Item = impl ToString>, last_word: &str) -> String {
    const MOST: usize = 8;
    let mut all: Vec<_> = all.into_iter().map(|it| format!("`{}`", it.to_string())).collect();
    if all.len() > MOST {
        let more = all.drain(MOST - 1..).count();
        all.push(format!("{more} more"));
    }
    match all.split_last() {
        Some((last, first)) if !first.is_empty() => {
            format!("{} {last_word} {last}", first.join(", "))
        }
        _ => all.concat(),
    }
}
