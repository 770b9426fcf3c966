use super::{Check, Context, Rule};
use crate::diagnostics::Category;
use crate::language::Finding;
use crate::language::index::ClassKind;
use crate::language::syntax::{Expr, ExprKind, Message, Node, NodeKind, Selector, Special};

pub const RULE: Rule = Rule {
    name: "discarded-value",
    category: Category::Lint,
    check: Check::Nodes(&[NodeKind::Method, NodeKind::Block], check),
    page: r"Finds a statement that only makes a value, which nothing then uses.

A literal, a variable, a block, a comparison or arithmetic does nothing unless it is the last
statement. Most often a `^` or a `:=` is missing, so there is no automatic fix. Arithmetic is left
alone in a block that is there to catch its error, as with `should:raise:` or `on:do:`.

## Bad

```beamtalk
Object subclass: Till
  class withTax: price =>
    price * 1.2
    price
```

## Good

```beamtalk
Object subclass: Till
  class withTax: price => price * 1.2
```
",
};

/// By convention these only compute an answer, whatever the receiver.
const OPERATORS: [&str; 11] = ["+", "-", "*", "/", "%", "**", "++", "<", "<=", ">", ">="];
const CATCH_ERRORS: [&str; 4] = ["on:do:", "ensure:", "should:raise:", "tryDo:"];

fn check<'t>(context: &mut Context<'t, '_>, node: Node<'t>) {
    let statements = node.children().filter(|child| child.kind() == NodeKind::Statement);
    let mut statements = statements.filter_map(|it| it.children().find_map(Expr::cast)).peekable();
    while let Some(statement) = statements.next().filter(|_| statements.peek().is_some()) {
        if !is_pure(context, statement) {
            continue;
        }
        let help = match statement.kind() {
            ExprKind::Block(_) => "a block does nothing until it is sent `value`",
            ExprKind::Send(_, message) if is_equality(&message.selector) => {
                "use the answer, or write `:=` if you meant to assign"
            }
            _ => "answer it with `^`, assign it with `:=`, or remove the statement",
        };
        let lint = Finding::lint("this statement has no effect, and its value is discarded");
        context.report(lint.at(statement.span()).with_help(help));
    }
}

fn is_pure(context: &Context<'_, '_>, expression: Expr<'_>) -> bool {
    if matches!(expression.node().kind(), NodeKind::Assign | NodeKind::AssignField) {
        return false;
    }
    let is_pure = |part| is_pure(context, part);
    match expression.kind() {
        ExprKind::Literal(_) | ExprKind::Block(_) | ExprKind::Class(_) => true,
        ExprKind::Variable(name) => context.variables.local(name).is_some(),
        ExprKind::Field(receiver, _) => receiver.is_self(),
        ExprKind::Array(parts) | ExprKind::Tuple(parts) | ExprKind::List(parts, None) => {
            parts.into_iter().all(is_pure)
        }
        ExprKind::Dictionary(entries) => entries.into_iter().all(|(k, v)| is_pure(k) && is_pure(v)),
        ExprKind::Send(receiver, Message { selector, arguments, .. }) => {
            (is_equality(&selector) || OPERATORS.contains(&selector.as_str()))
                && is_pure(receiver)
                && arguments.into_iter().all(is_pure)
                && (is_equality(&selector) || !may_act(context, &selector, expression))
        }
        _ => false,
    }
}

fn is_equality(selector: &Selector) -> bool {
    selector.special().is_some_and(Special::is_equality)
}

/// Whether an operator may be sent for its error, or for what a method of the user's does.
fn may_act(context: &Context<'_, '_>, operator: &Selector, send: Expr<'_>) -> bool {
    let mut around = send.node().ancestors().filter_map(Expr::cast).filter_map(Expr::as_send);
    around.any(|(_, message)| CATCH_ERRORS.contains(&message.selector.as_str()))
        || context.view.is_extended(operator)
        || context.view.few_definers(operator).iter().any(|it| it.kind() != Some(ClassKind::Value))
}
