use super::{Check, Context, Rule};
use crate::diagnostics::{Category, Edit};
use crate::language::Finding;
use crate::language::syntax::{ExprKind, Mark, Method, Node, NodeKind, Special};

pub const RULE: Rule = Rule {
    name: "needless-return",
    category: Category::Lint,
    check: Check::Nodes(&[NodeKind::Method], check),
    page: r"Finds a `^` on a method's last statement.

A method answers the value of its last statement, so `^` is only needed to leave early. `--fix`
removes it.

## Bad

```beamtalk
Object subclass: Kettle
  class litres => ^3
```

## Good

```beamtalk
Object subclass: Kettle
  class litres => 3
```
",
};

fn check<'t>(context: &mut Context<'t, '_>, node: Node<'t>) {
    let Some(method) = Method::cast(node) else { return };
    let Some(&last) = method.statements().last() else { return };
    let Some(caret) = last.node().token(Mark::Caret) else { return };
    let ExprKind::Return(value) = last.kind() else { return };
    // Only with a `^` may `setUp` answer another class, and a bare `self delegate` calls Erlang.
    if method.signature().selector().is(Special::SetUp)
        || value.as_send().is_some_and(|(_, message)| message.selector.is(Special::Delegate))
    {
        return;
    }
    let mut removed = caret.span().range();
    let gap = &context.text()[removed.end..value.span().range().start];
    removed.end += gap.len() - gap.trim_start().len();
    context.report(
        Finding::lint("`^` on a method's last statement is redundant")
            .at(caret.span())
            .with_help("remove it: a method answers the value of its last statement")
            .with_edits([Edit::delete(removed)]),
    );
}
