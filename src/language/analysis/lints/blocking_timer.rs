use super::processes::Runner;
use super::{Check, Context, Rule};
use crate::diagnostics::Category;
use crate::language::Finding;
use crate::language::index::ClassKind;
use crate::language::syntax::{Block, Method, Node, NodeKind, Side};

pub const RULE: Rule = Rule {
    name: "blocking-timer",
    category: Category::Lint,
    check: Check::Nodes(&[NodeKind::Block], check),
    page: r"Finds an actor's `Timer` block that sends to `self` and waits for an answer that it does not use.

The block runs in the timer's process, so the send waits its turn in the actor's mailbox. While the
actor is busy the timer skips its turns, and after five seconds the send fails. A cast, with `!`,
does not wait. There is no automatic fix, since casts queue up where waiting sends would not.

## Bad

```beamtalk
Actor subclass: Clock
  state: ticks = 0
  start => Timer every: 1000 do: [self tick]
  tick => self.ticks := self.ticks + 1
```

## Good

```beamtalk
Actor subclass: Clock
  state: ticks = 0
  start => Timer every: 1000 do: [self tick!]
  tick => self.ticks := self.ticks + 1
```
",
};

fn check<'t>(context: &mut Context<'t, '_>, node: Node<'t>) {
    if context.runner_of(node) != Some(Runner::Timer) {
        return;
    }
    let Some(method) = node.ancestors().find_map(Method::cast) else { return };
    let is_member = method.node().parent().is_some_and(|it| it.kind() == NodeKind::Class);
    let Some(class) = context.view.own_class().filter(|_| is_member) else { return };
    if class.kind() != Some(ClassKind::Actor) || method.signature().side() == Side::Class {
        return;
    }
    // What follows an earlier statement may rely on its having finished.
    let last = Block::cast(node).and_then(|block| block.statements().pop());
    let Some((receiver, message)) = last.and_then(|last| last.as_send()) else { return };
    // The standard library's methods, such as `stop`, may never reach the mailbox.
    let definer = class.method(Side::Instance, &message.selector);
    if receiver.is_self() && definer.is_some_and(|(definer, _)| !definer.in_stdlib()) {
        let text = format!("the timer waits here until the actor answers `{}`", message.selector);
        let help = "end the statement with `!` to send without waiting";
        context.report(Finding::lint(text).at(message.span).with_help(help));
    }
}
