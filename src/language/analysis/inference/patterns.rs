//! The arms of a `match:`, and the variables that a pattern binds.

use super::Inference;
use crate::language::syntax::{Literal, Match, Pattern, PatternKind, Specifier};
use crate::language::types::{Standard, Test, Ty};

impl<'t> Inference<'t, '_, '_> {
    pub fn matching(&mut self, matching: &Match<'t>) -> Ty<'t> {
        let subject = self.expression(matching.subject);
        self.check_exhaustiveness(matching, &subject);
        let (before, path) = (self.flow.clone(), self.path(matching.subject));
        let (mut rest, mut result, mut after) = (subject, Ty::Never, None);
        for arm in &matching.arms {
            let pattern = arm.pattern();
            let (matched, others) = match self.test_of(pattern) {
                Some(test) => self.types.split(&rest, &test),
                None => (rest.clone(), rest.clone()),
            };
            if arm.guard().is_none() && tests_only_the_type(pattern) {
                rest = others;
            } else if arm.guard().is_none() && matches_anything(pattern) {
                rest = Ty::Never;
            }
            self.flow = before.clone();
            path.iter().for_each(|path| self.flow.narrow(path, matched.clone()));
            self.bind_pattern(pattern, &matched);
            if let Some(guard) = arm.guard() {
                self.flow = self.condition(guard, 0).passed;
            }
            let ty = self.statements(&arm.statements());
            result = self.types.join(&result, &ty);
            let flow = self.flow.clone();
            after =
                Some(after.map_or(flow.clone(), |others| before.merged(self.types, others, flow)));
        }
        self.flow = after.unwrap_or(before.clone());
        // A missing arm is reported here, and must not hide the same mistake further on.
        if let Some(path) = path.filter(|_| rest != Ty::Never && !self.flow.is_dead) {
            let mut unmatched = self.flow.clone();
            unmatched.narrow(&path, rest);
            self.flow = before.merged(self.types, self.flow.clone(), unmatched);
        }
        result
    }

    /// A test that every value which the pattern matches passes.
    pub fn test_of(&self, pattern: Pattern<'t>) -> Option<Test<'t>> {
        match pattern.kind() {
            PatternKind::Literal(Literal::Symbol(symbol)) => {
                Test::for_type(&self.types.symbol(&symbol))
            }
            PatternKind::Typed(_, class) if self.view.standard_name(&class.name) == "Nil" => {
                Test::for_type(&self.types.nil())
            }
            PatternKind::Typed(_, class) => self.view.class(&class.name).map(Test::KindOf),
            PatternKind::Result { .. } => self.types.class(Standard::Result).map(Test::KindOf),
            _ => None,
        }
    }

    pub fn bind_pattern(&mut self, pattern: Pattern<'t>, ty: &Ty<'t>) {
        let part = |class, at: usize| {
            ty.arguments_of(class).and_then(|all| all.get(at)).cloned().unwrap_or(Ty::UNKNOWN)
        };
        let mut sequence = |class, elements: Vec<Pattern<'t>>, rest: Option<Pattern<'t>>| {
            elements.into_iter().for_each(|it| self.bind_pattern(it, &part(class, 0)));
            let rest_type = if ty.is(class) { ty.clone() } else { Ty::UNKNOWN };
            rest.into_iter().for_each(|it| self.bind_pattern(it, &rest_type));
        };
        match pattern.kind() {
            PatternKind::Missing | PatternKind::Wildcard | PatternKind::Literal(_) => {}
            PatternKind::Variable(name) => self.set(name, ty.clone()),
            PatternKind::List(elements, rest) => sequence(Standard::List, elements, rest),
            PatternKind::Array(elements, rest) => sequence(Standard::Array, elements, rest),
            PatternKind::Typed(inner, _) => {
                let narrowed = |test| match self.types.split(ty, &test).0 {
                    Ty::Never => self.types.split(&Ty::UNKNOWN, &test).0,
                    narrowed => narrowed,
                };
                let narrowed = self.test_of(pattern).map_or(Ty::UNKNOWN, narrowed);
                self.bind_pattern(inner, &narrowed);
            }
            PatternKind::Result { is_ok, inner } => {
                self.bind_pattern(inner, &part(Standard::Result, usize::from(!is_ok)));
            }
            PatternKind::Tuple(elements) => {
                let is_alike = ty.parts().len() == elements.len();
                for (at, element) in elements.into_iter().enumerate() {
                    self.bind_pattern(
                        element,
                        &if is_alike { part(Standard::Tuple, at) } else { Ty::UNKNOWN },
                    );
                }
            }
            PatternKind::Dictionary(entries) => {
                entries
                    .into_iter()
                    .for_each(|(_, it)| self.bind_pattern(it, &part(Standard::Dictionary, 1)));
            }
            PatternKind::Binary(segments) => {
                for segment in segments {
                    segment.size.into_iter().for_each(|size| _ = self.expression(size));
                    let ty = match segment.content() {
                        Some(Specifier::Float) => self.types.of(Standard::Float),
                        Some(Specifier::Binary) => self.types.of(Standard::Binary),
                        Some(Specifier::Bits) => self.any_bits(),
                        _ => self.types.of(Standard::Integer),
                    };
                    self.bind_pattern(segment.value, &ty);
                }
            }
        }
    }
}

/// Whether the pattern matches every value that passes its test.
pub fn tests_only_the_type(pattern: Pattern<'_>) -> bool {
    matches!(pattern.kind(), PatternKind::Literal(Literal::Symbol(_)) | PatternKind::Typed(..))
}

pub fn matches_anything(pattern: Pattern<'_>) -> bool {
    matches!(
        pattern.kind(),
        PatternKind::Wildcard | PatternKind::Variable(_) | PatternKind::Missing
    )
}
