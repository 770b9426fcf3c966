use super::{Check, Context, Rule};
use crate::diagnostics::{Category, Edit};
use crate::language::Finding;
use crate::language::syntax::{Expr, Node, NodeKind};

pub const RULE: Rule = Rule {
    name: "needless-parentheses",
    category: Category::Lint,
    check: Check::Nodes(&[NodeKind::Parenthesised], check),
    page: r"Finds parentheses around a name, a literal, a field, a unary send or other parentheses.

Nothing binds more tightly than these, so the parentheses group nothing. `--fix` removes them.
`(Erlang lists) reverse: xs` is the usual way to call Erlang, and is left alone. So are negative
numbers and the keys of a dictionary.

## Bad

```beamtalk
Object subclass: Shelf
  class last: items => items at: (items size)
```

## Good

```beamtalk
Object subclass: Shelf
  class last: items => items at: items size
```
",
};

fn check<'t>(context: &mut Context<'t, '_>, node: Node<'t>) {
    let Some(inner) = node.children().find_map(Expr::cast) else { return };
    let Some(what) = describe(context, inner) else { return };
    let (text, outer, kept) = (context.text(), node.span().range(), inner.span().range());
    let (opening, closing) = (outer.start..kept.start, kept.end..outer.end);
    let holds_only = |range, bracket| str::trim_matches(&text[range], ' ') == bracket;
    if !holds_only(opening.clone(), "(") || !holds_only(closing.clone(), ")") || may_matter(node) {
        return;
    }
    // What touched a parenthesis must not join the token that was inside it.
    let (before, after) = (&text[..outer.start], &text[outer.end..]);
    let is_apart_before = before.ends_with([' ', '\t', '\n', '(', '[', '{', '^']);
    let is_apart_after = after.is_empty()
        || after.starts_with([' ', '\t', '\n', ')', ']', '}', ',', ';', '!'])
        || after.strip_prefix('.').is_some_and(|rest| !rest.starts_with(is_in_name));
    let gap = |is_apart| if is_apart { "" } else { " " };
    let edits =
        [Edit::replace(opening, gap(is_apart_before)), Edit::replace(closing, gap(is_apart_after))];
    context.report(
        Finding::lint(format!("unnecessary parentheses around {what}"))
            .at(node.span())
            .with_help("remove them")
            .with_edits(edits),
    );
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// What `inner` is, if it needs no parentheses.
fn describe(context: &Context<'_, '_>, inner: Expr<'_>) -> Option<&'static str> {
    let text = inner.node().text();
    // A symbol such as `#+` could take in the punctuation after it.
    if text.starts_with('-') || text.starts_with('#') && !text.ends_with(is_in_name) {
        return None;
    }
    match inner.node().kind() {
        NodeKind::Parenthesised => Some("parentheses"),
        NodeKind::Literal => Some("a literal"),
        NodeKind::Variable | NodeKind::ClassReference => Some("a name"),
        NodeKind::FieldAccess => Some("a field"),
        NodeKind::Send if inner.pipeline().is_empty() => {
            let (receiver, message) = inner.as_send()?;
            // In a list, a capital letter starts the next element.
            let is_plain = message.arguments.is_empty()
                && !message.selector.as_str().starts_with(char::is_uppercase)
                && !context.is_standard(receiver, "Erlang");
            is_plain.then_some("a unary send")
        }
        _ => None,
    }
}

/// Whether its place gives parentheses a meaning, or leaves the matter to an outer pair.
fn may_matter(node: Node<'_>) -> bool {
    node.parent().is_some_and(|parent| match parent.kind() {
        NodeKind::Parenthesised | NodeKind::Segment | NodeKind::Cascade | NodeKind::Cast => true,
        NodeKind::Entry => parent.span().start == node.span().start,
        _ => false,
    })
}
