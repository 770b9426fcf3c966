use super::{Check, Context, Rule};
use crate::diagnostics::{Category, Edit};
use crate::language::Finding;
use crate::language::analysis::Control;
use crate::language::syntax::{Expr, Mark, Message, Node, NodeKind, Special};

pub const RULE: Rule = Rule {
    name: "repeated-receiver",
    category: Category::Lint,
    check: Check::Nodes(&[NodeKind::Method, NodeKind::Block], check),
    page: r#"Finds three or more sends in a row to one variable or class.

A cascade names the receiver once. `--fix` writes it. The rule leaves alone sends to `self`, sends
with a block or an assignment in an argument, a Value's `with…:` setters, and statements that a
comment or a blank line sets apart.

## Bad

```beamtalk
Object subclass: Report
  class writeTo: log =>
    log open
    log add: "tea"
    log close
```

## Good

```beamtalk
Object subclass: Report
  class writeTo: log => log open; add: "tea"; close
```
"#,
};

const SHORTEST_RUN: usize = 3;

struct Send<'t> {
    receiver: Expr<'t>,
    message: Message<'t>,
}

fn check<'t>(context: &mut Context<'t, '_>, node: Node<'t>) {
    let statements = || node.children().filter(|child| child.kind() == NodeKind::Statement);
    if statements().nth(SHORTEST_RUN - 1).is_none() {
        return;
    }
    let sends: Vec<_> = statements().filter_map(|it| plain_send(context, it)).collect();
    let text = context.text();
    for run in sends.chunk_by(|first, second| follows(text, first, second)) {
        if run.len() >= SHORTEST_RUN && run.iter().all(|send| can_cascade(context, send)) {
            report(context, run);
        }
    }
}

/// The statement, if it is a unary or keyword send to a class, or to a variable that no send can
/// change.
fn plain_send<'t>(context: &Context<'t, '_>, statement: Node<'t>) -> Option<Send<'t>> {
    let send = statement.child(NodeKind::Send)?;
    let receiver = Expr::cast(send.children().next()?)?;
    let is_steady = match receiver.node().kind() {
        NodeKind::ClassReference => true,
        NodeKind::Variable if !receiver.is_self() => {
            let local = context.variables.local(receiver.as_variable()?)?;
            !context.variables.all[local].assigned_in_block
        }
        _ => false,
    };
    let message = Message::cast(send.child(NodeKind::Message).filter(|_| is_steady)?)?;
    (!message.selector.is_operator() && !send.has(Mark::Pipe)).then_some(Send { receiver, message })
}

/// Whether both go to one receiver, with no blank line, comment or statement between them.
fn follows(text: &str, first: &Send<'_>, second: &Send<'_>) -> bool {
    let between = &text[first.message.node.span().range().end..second.receiver.span().range().start];
    let before_message = second.receiver.span().range().end..second.message.span.range().start;
    first.receiver.node().text() == second.receiver.node().text()
        && matches!(between.trim(), "" | ".")
        && between.matches('\n').count() <= 1
        && text[before_message].trim().is_empty()
}

/// A cascade's messages are plain sends. None is inlined, erased or made a tail call.
fn can_cascade<'t>(context: &Context<'t, '_>, Send { receiver, message }: &Send<'t>) -> bool {
    let selector = &message.selector;
    let mut inside = message.node.descendants().map(Node::kind);
    let is_setter = selector.as_str().strip_prefix("with").is_some_and(|rest| {
        rest.starts_with(char::is_uppercase)
    });
    let is_own_class = receiver.as_class().is_some_and(|class| {
        context.view.own_class().is_some_and(|own| own.name() == class.name.name)
    });
    !inside.any(|kind| matches!(kind, NodeKind::Block | NodeKind::Assign | NodeKind::Destructure))
        && !is_setter
        && !is_own_class
        && !selector.evaluates_block()
        && !selector.is(Special::AsType)
        && !context.is_standard(*receiver, "Erlang")
        && Control::of(*receiver, message, context.view).is_none()
}

fn report<'t>(context: &mut Context<'t, '_>, run: &[Send<'t>]) {
    let (text, first) = (context.text(), &run[0]);
    let edits = run.windows(2).map(|pair| {
        let end = pair[0].message.node.span().range().end;
        let between = &text[end..pair[1].receiver.span().range().start];
        let gap = between.split_once('\n').map_or(" ".into(), |(_, indent)| {
            format!("\n{}  ", indent.trim_end_matches(|it: char| !it.is_whitespace()))
        });
        Edit::replace(end..pair[1].message.span.range().start, format!(";{gap}"))
    });
    let receiver = first.receiver.node().text();
    context.report(
        Finding::lint(format!("{} sends in a row go to `{receiver}`", run.len()))
            .at(first.receiver.span())
            .with_help(format!("write them as a cascade: `{receiver} first; second; third`"))
            .with_edits(edits),
    );
}
