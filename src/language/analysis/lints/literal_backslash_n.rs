use super::{Check, Context, Rule};
use crate::diagnostics::Category;
use crate::language::Finding;
use crate::language::syntax::{Edition, Message, Node, NodeKind};

pub const RULE: Rule = Rule {
    name: "literal-backslash-n",
    category: Category::Lint,
    check: Check::Nodes(&[NodeKind::Literal, NodeKind::Interpolation], check),
    page: r#"Finds `\n` in a string of edition 0.4, where it is a backslash and a letter.

For a line break, break the string's line, interpolate `$\n`, or set `edition = "0.5"` in `[package]`.
The rule is silent on a regular expression that is written in place, which reads `\n` itself.

## Bad

```beamtalk
Object subclass: Sign
  class text => "Open\nall day"
```

## Good

```beamtalk
Object subclass: Sign
  class text => "Open{$\n asString}all day"
```
"#,
};

fn check<'t>(context: &mut Context<'t, '_>, node: Node<'t>) {
    if context.checker.tree.edition() != Edition::Original || !node.text().contains(r"\n") {
        return;
    }
    let mut escapes = node.tokens().flat_map(|token| token.escapes());
    if let Some((span, _)) = escapes.find(|(_, escaped)| *escaped == 'n')
        && !is_pattern(context, node)
    {
        context.report(
            Finding::lint(r"in edition 0.4, `\n` is a backslash and a letter").at(span).with_help(
                r#"for a line break write `{$\n asString}`, or set `edition = "0.5"` in [package]"#,
            ),
        );
    }
}

/// Whether the string is the first argument of a message that takes a regular expression.
fn is_pattern<'t>(context: &Context<'t, '_>, string: Node<'t>) -> bool {
    let Some(message) = string.parent().and_then(Message::cast) else { return false };
    let keyword = message.selector.function();
    message.arguments.first().is_some_and(|first| first.span() == string.span())
        && (keyword.ends_with("Regex")
            || matches!(keyword, "firstMatch" | "allMatches")
            || message.receiver().is_some_and(|it| context.is_standard(it, "Regex")))
}
