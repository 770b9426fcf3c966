//! Whether a `match:` covers its subject, as far as its patterns and an annotation can tell.

use crate::language::Diagnostic;
use crate::language::resolve::Resolution;
use crate::language::source::Source;
use crate::language::syntax::ast::*;

pub fn exhaustiveness(source: &Source, names: &Resolution, matching: &Match) {
    let unguarded =
        || matching.arms.iter().filter(|arm| arm.guard.is_none()).map(|arm| &arm.pattern.value);
    if unguarded()
        .any(|pattern| matches!(pattern, PatternKind::Wildcard | PatternKind::Variable(_)))
    {
        return;
    }
    let covers = |wanted| {
        matching.arms.iter().any(
            |arm| matches!(arm.pattern.value, PatternKind::Result { is_ok, .. } if is_ok == wanted),
        )
    };
    if covers(true) != covers(false) {
        let missing = if covers(true) { "Result error: reason" } else { "Result ok: value" };
        source.error(
            matching.keyword,
            format!("non-exhaustive match: `{missing}` is not handled"),
            format!("add `{missing} -> …`, or `_ -> …`"),
        );
    }
    let is_variable = matches!(matching.subject.kind, ExprKind::Variable(_));
    let Some(annotation) = names
        .local(matching.subject.span)
        .filter(|_| is_variable)
        .and_then(|local| names.variables[local].annotation)
    else {
        return;
    };
    let members = source.alternatives(annotation);
    if !members.iter().all(|member| matches!(member, Type::Singleton(_))) {
        return;
    }
    let is_handled = |member: &&Type| {
        unguarded().any(|pattern| match (pattern, member) {
            (PatternKind::Literal(Literal::Symbol(symbol)), Type::Singleton(wanted)) => {
                symbol == wanted
            }
            _ => matches!(pattern, PatternKind::Typed(..)),
        })
    };
    let missing: Vec<_> = members
        .into_iter()
        .filter(|member| !is_handled(member))
        .map(|member| format!("`{member}`"))
        .collect();
    if !missing.is_empty() {
        let message = format!(
            "non-exhaustive match: {} not handled",
            missing.join(", ") + if missing.len() == 1 { " is" } else { " are" }
        );
        let diagnostic = if matching.asserts_exhaustive {
            Diagnostic::error(matching.keyword, message).category("type")
        } else {
            Diagnostic::warning("type", matching.keyword, message)
        };
        source.report(diagnostic.help("add an arm for each, or `_ -> …`"));
    }
}
