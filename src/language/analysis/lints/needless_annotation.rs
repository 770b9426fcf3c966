use super::{Check, Context, Rule};
use crate::diagnostics::{Category, Edit};
use crate::language::Finding;
use crate::language::syntax::{Expr, ExprKind, Node, NodeKind};
use crate::language::types::{Standard, Ty};

pub const RULE: Rule = Rule {
    name: "needless-annotation",
    category: Category::TypeAnnotation,
    check: Check::Nodes(&[NodeKind::Assign], check),
    page: r"Finds a variable's annotation that repeats the type of its value.

A variable has the type of its value anyway. An annotation is for a value whose type is not known, or
for a variable that is assigned again and must keep its type. `--fix` removes it.

## Bad

```beamtalk
Object subclass: Kettle
  class litres =>
    cups :: Integer := 8
    cups / 4
```

## Good

```beamtalk
Object subclass: Kettle
  class litres =>
    cups := 8
    cups / 4
```
",
};

fn check<'t>(context: &mut Context<'t, '_>, node: Node<'t>) {
    let Some(assignment) = Expr::cast(node) else { return };
    let Some(written) = node.child(NodeKind::Parameter).and_then(|it| it.children().next()) else { return };
    let ExprKind::Assign(target, value) = assignment.kind() else { return };
    let (name, inferred) = (target.name(), &context.checker.inferred);
    let declared = inferred.of(assignment);
    // Declared type arguments limit what may be added.
    let is_plain = matches!(&declared, Ty::Instance(_, arguments, _) if arguments.is_empty());
    if !is_plain || declared != inferred.of(value) || calls_erlang(context, value) {
        return;
    }
    let method = node.ancestors().find(|it| it.kind() == NodeKind::Method).unwrap_or(node);
    // A declaration that leads to a Binary makes that work in bytes.
    let mut types = method.descendants().filter_map(|it| inferred.of_node(it));
    if types.any(|ty| ty.any(&|part| part.is(Standard::Binary))) {
        return;
    }
    let is_target = |it: &Node| matches!(it.kind(), NodeKind::Parameter | NodeKind::Binding);
    let targets = method.descendants().filter(is_target).filter_map(Node::first_token);
    if targets.filter(|token| token.text() == name.text).count() == 1 {
        let removed = name.span.range().end..written.span().range().end;
        let has_comment = context.text()[removed.clone()].contains('/');
        context.report(
            Finding::lint(format!("this annotation is redundant: the value is `{declared}` already"))
                .at(written.span())
                .with_help(format!("write `{} := …`", name.text))
                .with_edits((!has_comment).then(|| Edit::delete(removed))),
        );
    }
}

/// What is known of an Erlang function depends on the OTP that is installed.
fn calls_erlang<'t>(context: &Context<'t, '_>, value: Expr<'t>) -> bool {
    value.node().descendants().filter_map(Expr::cast).any(|it| context.is_standard(it, "Erlang"))
}
