use super::processes::Runner;
use super::{Check, Context, Rule};
use crate::diagnostics::Category;
use crate::language::Finding;
use crate::language::analysis::SELF;
use crate::language::analysis::variables::Access;
use crate::language::syntax::{Block, Node, NodeKind};

pub const RULE: Rule = Rule {
    name: "lost-assignment",
    category: Category::DeadAssignment,
    check: Check::Nodes(&[NodeKind::Block], check),
    page: r"Finds an assignment to an outer variable in a block that `Timer` or `Parallel` runs.

A block shares the variables that it assigns only while it runs in its method's process. These
blocks run in another, on a copy. The method never sees the new value, and neither does the next
turn of a repeating timer. Use the block's answer, or keep the value in an actor.

## Bad

```beamtalk
Object subclass: Stock
  class count =>
    total := 0
    Parallel all: #([total := 3])
    total
```

## Good

```beamtalk
Object subclass: Stock
  class count =>
    results := Parallel all: #([3])
    results first unwrap
```
",
};

fn check<'t>(context: &mut Context<'t, '_>, node: Node<'t>) {
    let (variables, Some(block)) = (context.variables, Block::cast(node)) else { return };
    let assigned = &variables.scope(block).assigns;
    if assigned.is_empty() {
        return;
    }
    let help = match context.runner_of(node) {
        Some(Runner::Timer) => "keep the value in an actor, and send it a message from the block",
        Some(Runner::Parallel) => "answer the value from the block, and take it from its Result",
        None => return,
    };
    for &local in assigned.iter().filter(|local| **local != SELF) {
        let mut mentions = variables.mentions.iter().filter(|it| it.local == local);
        let write =
            mentions.find(|it| block.span().contains(it.span) && !matches!(it.access, Access::Read));
        if let Some(write) = write {
            let message = format!(
                "this assignment to `{}` is lost, since the block runs in another process",
                variables.all[local].name
            );
            context.report(Finding::lint(message).at(write.span).with_help(help));
        }
    }
}
