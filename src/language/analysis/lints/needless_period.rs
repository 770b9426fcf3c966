use super::{Check, Context, Rule};
use crate::diagnostics::{Category, Edit};
use crate::language::Finding;
use crate::language::syntax::{Mark, Node, NodeKind, TokenKind};

pub const RULE: Rule = Rule {
    name: "needless-period",
    category: Category::Lint,
    check: Check::Nodes(&[NodeKind::Statement], check),
    page: r#"Finds a `.` at the end of a line, or before a block's `]`.

A new line or a `]` ends the statement already, so `.` is only needed between two statements on one
line. `--fix` removes it. One before a line that starts with `-` or `<<` is left alone, since that
line could be read as going on with the one above.

## Bad

```beamtalk
Object subclass: Kettle
  class boil =>
    Console printLine: "on".
    100
```

## Good

```beamtalk
Object subclass: Kettle
  class boil =>
    Console printLine: "on"
    100
```
"#,
};

fn check<'t>(context: &mut Context<'t, '_>, statement: Node<'t>) {
    let Some(period) = statement.tokens().last().filter(|it| it.kind() == Mark::Dot.into()) else {
        return;
    };
    let (text, mut removed) = (context.text(), period.span().range());
    if let Some(next) = period.following().find(|token| !token.kind().is_trivia()) {
        let mut gap = period.following().take_while(|token| token.kind().is_trivia());
        let ends_line = gap.any(|it| it.kind() == TokenKind::Whitespace && it.text().contains('\n'));
        let is_needed = match next.kind() {
            TokenKind::Mark(Mark::CloseBracket) => false,
            TokenKind::Mark(Mark::Minus | Mark::DoubleLess) => true,
            _ => !ends_line,
        };
        if is_needed {
            return;
        }
    }
    if let Some(space) = period.preceding().next().filter(|it| it.kind() == TokenKind::Whitespace) {
        removed.start -= space.text().len() - space.text().trim_end_matches(' ').len();
    }
    // A comment that touched the period must not join the token before it.
    let gap = if text[removed.end..].starts_with('/') { " " } else { "" };
    context.report(
        Finding::lint("unnecessary `.` at the end of a statement")
            .at(period.span())
            .with_help("remove it: a new line or a `]` ends a statement")
            .with_edits([Edit::replace(removed, gap)]),
    );
}
