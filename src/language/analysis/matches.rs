//! What can be wrong with a pattern or a `match:`, whatever the type of its subject.

use super::Checker;
use crate::language::limits;
use crate::language::syntax::{Match, NodeKind, Pattern, PatternKind};

impl<'t> Checker<'t> {
    pub fn pattern(&mut self, pattern: Pattern<'t>) {
        match pattern.kind() {
            PatternKind::Typed(_, class) => match self.view.standard_name(&class.name) {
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

    pub fn result_arms(&mut self, matching: &Match<'t>) {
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
    }
}

/// Destructuring looks each key up as it runs, unless a tuple or the like is around the pattern.
fn looks_keys_up(pattern: Pattern<'_>) -> bool {
    use NodeKind::{ArrayPattern, Destructure, DictionaryPattern, Entry, ListPattern};
    let mut around = pattern.node().ancestors().map(|node| node.kind());
    around.find(|kind| !matches!(kind, ArrayPattern | ListPattern | DictionaryPattern | Entry))
        == Some(Destructure)
}
