use super::{Check, Context, Rule};
use crate::diagnostics::Category;
use crate::language::Finding;
use crate::language::analysis::variables::{Access, Mention};
use crate::language::syntax::{Node, NodeId, NodeKind};

pub const RULE: Rule = Rule {
    name: "overwritten-value",
    category: Category::DeadAssignment,
    check: Check::Nodes(&[NodeKind::Method], check),
    page: r"Finds a value that is assigned to a variable, and replaced before anything reads it.

Either the first assignment is needless, or the second was meant to use it. There is no automatic
fix, since making the first value may do something. A name that starts with `_` is left alone, and
so is an assignment that declares a type.

## Bad

```beamtalk
Object subclass: Till
  class total: price =>
    sum := price * 2
    sum := price + 5
    sum
```

## Good

```beamtalk
Object subclass: Till
  class total: price =>
    sum := price * 2
    sum := sum + 5
    sum
```
",
};

fn check<'t>(context: &mut Context<'t, '_>, _: Node<'t>) {
    let variables = context.variables;
    let mut latest = vec![None; variables.all.len()];
    for mention in &variables.mentions {
        let variable = &variables.all[mention.local];
        // One that a closure assigns is shared with it, and that closure may read it in between.
        // One that nothing reads has a warning already.
        if let Some(earlier) = latest[mention.local].replace(mention)
            && body_of(mention).is_some_and(|body| Some(body) == body_of(earlier))
            && !variable.is_shared()
            && variable.is_read
            && !variable.name.starts_with('_')
            && !(variable.annotation.is_some() && variable.span == earlier.span)
        {
            let message = format!("this value of `{}` is replaced before it is read", variable.name);
            context.report(
                Finding::lint(message)
                    .at(earlier.span)
                    .with_label(mention.span, "replaced here")
                    .with_help("use the value, or do not assign it"),
            );
        }
    }
}

/// The method or block of which the mention's assignment is a whole statement.
fn body_of(mention: &Mention<'_>) -> Option<NodeId> {
    let Access::Assignment(assignment) = mention.access else { return None };
    let statement = assignment.node().parent().filter(|it| it.kind() == NodeKind::Statement)?;
    statement.parent().map(Node::id)
}
