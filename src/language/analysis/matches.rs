//! Patterns, and whether a `match:` covers its subject as far as an annotation can tell.

use super::{Checker, Variables};
use crate::diagnostics::{Category, Severity};
use crate::language::syntax::{Literal, Match, NodeKind, Pattern, PatternKind, Type};
use crate::language::{Finding, limits};

impl<'t> Checker<'t> {
    pub fn pattern(&mut self, pattern: Pattern<'t>) {
        match pattern.kind() {
            PatternKind::Typed(_, class) => match class.name.name.as_str() {
                "Character" => self.error(
                    class.span,
                    "a Character cannot be told from an Integer at run time",
                    "match `:: Integer` instead",
                ),
                // It is no class, but short for `UndefinedObject`.
                "Nil" => {}
                _ => self.class_value(class),
            },
            PatternKind::Dictionary(entries)
                if entries.iter().any(|(key, _)| key.is_long_symbol())
                    && !looks_keys_up(pattern) =>
            {
                let help =
                    format!("a key in a pattern may have {} bytes; use `at:`", limits::ATOM_BYTES);
                self.error(pattern.span(), "this pattern has a key that is too long", help);
            }
            _ => {}
        }
    }

    pub fn exhaustiveness(&mut self, variables: &Variables<'t>, matching: &Match<'t>) {
        let patterns =
            matching.arms.iter().map(|arm| (arm.pattern().kind(), arm.guard().is_some()));
        let patterns: Vec<_> = patterns.collect();
        let unguarded = || patterns.iter().filter(|(_, is_guarded)| !is_guarded).map(|(it, _)| it);
        let is_broken =
            matching.subject.node().parent().is_some_and(|it| it.child(NodeKind::Error).is_some());
        if is_broken
            || unguarded().any(|it| {
                matches!(
                    it,
                    PatternKind::Wildcard | PatternKind::Variable(_) | PatternKind::Missing
                )
            })
        {
            return;
        }
        let covers = |wanted: bool| {
            patterns
                .iter()
                .any(|(it, _)| matches!(it, PatternKind::Result { is_ok, .. } if *is_ok == wanted))
        };
        if covers(true) != covers(false) {
            let missing = if covers(true) { "Result error: reason" } else { "Result ok: value" };
            let message = format!("non-exhaustive match: `{missing}` is not handled");
            self.error(matching.keyword, message, format!("add `{missing} -> …`, or `_ -> …`"));
        }
        let Some(annotation) = variables.annotation_of(matching.subject) else { return };
        let members = self.view.alternatives(&annotation);
        if !members.iter().all(|member| matches!(member, Type::Singleton(_))) {
            return;
        }
        let is_handled = |member: &Type| {
            unguarded().any(|pattern| match (pattern, member) {
                (PatternKind::Literal(Literal::Symbol(symbol)), Type::Singleton(wanted)) => {
                    symbol == wanted
                }
                _ => matches!(pattern, PatternKind::Typed(..)),
            })
        };
        let missing = members.into_iter().filter(|member| !is_handled(member));
        let missing: Vec<_> = missing.map(|member| format!("`{member}`")).collect();
        if !missing.is_empty() {
            let verb = if missing.len() == 1 { "is" } else { "are" };
            let message =
                format!("non-exhaustive match: {} {verb} not handled", missing.join(", "));
            let severity =
                if matching.asserts_exhaustive { Severity::Error } else { Severity::Warning };
            let finding =
                Finding::new(severity, message).at(matching.keyword).with_category(Category::Type);
            self.report(finding.with_help("add an arm for each, or `_ -> …`"));
        }
    }
}

/// Destructuring looks each key up as it runs, unless a tuple or the like is around the pattern.
fn looks_keys_up(pattern: Pattern<'_>) -> bool {
    use NodeKind::{ArrayPattern, Destructure, DictionaryPattern, Entry, ListPattern};
    let mut around = pattern.node().ancestors().map(|node| node.kind());
    around.find(|kind| !matches!(kind, ArrayPattern | ListPattern | DictionaryPattern | Entry))
        == Some(Destructure)
}
