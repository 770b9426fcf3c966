use super::{Check, Context, Rule};
use crate::diagnostics::Category;
use crate::language::Finding;
use crate::language::syntax::{Message, Node, NodeKind};

pub const RULE: Rule = Rule {
    name: "inspect-as-text",
    category: Category::Lint,
    check: Check::Nodes(&[NodeKind::Send], check),
    page: r#"Finds `inspect` beside `++`.

`inspect` answers an Inspector, not a String, so joining it to text raises an error.
`printString` gives an object's text. The rule is silent if a class in sight has its own `inspect`.

## Bad

```beamtalk
Object subclass: Label
  class of: item => "Item: " ++ item inspect
```

## Good

```beamtalk
Object subclass: Label
  class of: item => "Item: " ++ item printString
```
"#,
};

fn check<'t>(context: &mut Context<'t, '_>, send: Node<'t>) {
    if !send.text().ends_with("inspect") {
        return;
    }
    let Some(message) = send.child(NodeKind::Message).and_then(Message::cast) else { return };
    let selector = &message.selector;
    if selector.as_str() == "inspect"
        && is_used_as_text(send)
        && context.view.few_definers(selector).is_empty()
        && !context.view.is_extended(selector)
    {
        let lint = Finding::lint("`inspect` does not answer a String").at(message.span);
        context.report(lint.with_help("send `printString` instead"));
    }
}

fn is_used_as_text(value: Node<'_>) -> bool {
    let joins = |node| Message::cast(node).is_some_and(|it| it.selector.as_str() == "++");
    let parent = value.ancestors().find(|node| node.kind() != NodeKind::Parenthesised);
    parent.is_some_and(|parent| match parent.kind() {
        NodeKind::Send => parent.child(NodeKind::Message).is_some_and(joins),
        _ => joins(parent),
    })
}
