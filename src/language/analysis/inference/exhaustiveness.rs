//! Whether a `match:` has an arm for every value of its subject's type.

use super::Inference;
use super::mismatches::listed;
use super::patterns::{matches_anything, tests_only_the_type};
use crate::diagnostics::{Category, Severity};
use crate::language::Finding;
use crate::language::syntax::{Arm, Literal, Match, Pattern, PatternKind};
use crate::language::types::{Evidence, Fit, Standard, Ty};

impl<'t> Inference<'t, '_, '_> {
    pub fn check_exhaustiveness(&mut self, matching: &Match<'t>, subject: &Ty<'t>) {
        let unguarded =
            || matching.arms.iter().filter(|arm| arm.guard().is_none()).map(|arm| arm.pattern());
        let is_closed = matches!(subject, Ty::Union(_, Evidence::Declared));
        if unguarded().any(matches_anything) || !is_closed && !matching.asserts_exhaustive {
            return;
        }
        let whole_types =
            unguarded().filter(|it| tests_only_the_type(*it)).filter_map(|it| self.test_of(it));
        let rest = whole_types.fold(subject.clone(), |rest, test| self.types.split(&rest, &test).1);
        let rest = rest.members().iter().filter(|it| !is_taken_apart(it, unguarded()));
        let (missing, unsure): (Vec<_>, Vec<_>) =
            rest.partition(|it| self.is_left_out(it, &matching.arms));
        let finding = if !missing.is_empty() {
            let verb = if missing.len() == 1 { "is" } else { "are" };
            let text =
                format!("non-exhaustive match: {} {verb} not handled", listed(missing, "and"));
            let severity =
                if matching.asserts_exhaustive { Severity::Error } else { Severity::Warning };
            Finding::new(severity, text).with_help("add an arm for each, or `_ -> …`")
        } else if !unsure.is_empty() && matching.asserts_exhaustive {
            // It may well be exhaustive, so it does not stop the build.
            let text = format!(
                "cannot verify that this `matchExhaustive:` is exhaustive for {}",
                listed(unsure, "or")
            );
            Finding::warning(text).with_help(
                "give the subject a closed type, such as `#low | #high` or `String | Nil`, or add `_ -> …`",
            )
        } else {
            return;
        };
        let finding = finding
            .with_declaration(self.annotation_of(matching.subject), "the subject is declared here");
        self.report(finding.at(matching.keyword).with_category(Category::Type));
    }

    /// Whether some value of the type is sure to find no arm. A guard is taken to fail sometimes.
    fn is_left_out(&self, ty: &Ty<'t>, arms: &[Arm<'t>]) -> bool {
        let single_values = [Standard::UndefinedObject, Standard::True, Standard::False];
        matches!(ty, Ty::Symbol(_))
            || single_values.into_iter().any(|it| ty.is(it))
            || self.types.class_of(ty).is_some()
                && !arms.iter().any(|arm| self.may_match(arm.pattern(), ty))
    }

    fn may_match(&self, pattern: Pattern<'t>, ty: &Ty<'t>) -> bool {
        if let Some(test) = self.test_of(pattern) {
            return self.types.split(ty, &test).0 != Ty::Never;
        }
        let classes: &[Standard] = match pattern.kind() {
            PatternKind::Literal(Literal::Integer(_) | Literal::Character(_)) => {
                &[Standard::Integer, Standard::Character]
            }
            PatternKind::Literal(Literal::Float(_)) => &[Standard::Float],
            PatternKind::Literal(_) | PatternKind::Binary(_) => &[Standard::String],
            PatternKind::List(..) | PatternKind::Array(..) => &[Standard::List, Standard::Array],
            PatternKind::Tuple(_) => &[Standard::Tuple, Standard::Result],
            // A dictionary pattern also matches a Value's fields.
            _ => return true,
        };
        classes.iter().any(|class| self.types.fit(&self.types.of(*class), ty) != Fit::No)
    }
}

/// Whether the patterns have each shape of a Result, a List or a Tuple of known size.
fn is_taken_apart<'t>(ty: &Ty<'_>, patterns: impl Iterator<Item = Pattern<'t>>) -> bool {
    let all_match = |parts: &[Pattern]| parts.iter().all(|it| matches_anything(*it));
    let mut has = [false; 2];
    for pattern in patterns {
        match pattern.kind() {
            PatternKind::Result { is_ok, inner }
                if ty.is(Standard::Result) && matches_anything(inner) =>
            {
                has[usize::from(is_ok)] = true;
            }
            PatternKind::List(first, rest) if ty.is(Standard::List) && all_match(&first) => {
                has[0] |= first.is_empty();
                has[1] |= first.len() == 1 && rest.is_some_and(matches_anything);
            }
            PatternKind::Tuple(parts)
                if ty.is(Standard::Tuple)
                    && parts.len() == ty.parts().len()
                    && all_match(&parts) =>
            {
                return true;
            }
            _ => {}
        }
    }
    has == [true; 2]
}
