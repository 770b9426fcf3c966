use std::cell::LazyCell;
use std::collections::BTreeSet;

use super::{Check, Context, Rule};
use crate::diagnostics::Category;
use crate::diagnostics::suggest::closest;
use crate::language::Finding;
use crate::language::index::View;
use crate::language::syntax::{Message, Node, NodeKind, Selector, TokenKind};

pub const RULE: Rule = Rule {
    name: "misspelt-selector",
    category: Category::Dnu,
    check: Check::Nodes(&[NodeKind::File], check),
    page: r"Finds a selector that no class defines, but that is one slip away from one that some class does.

The checker says nothing about a receiver of unknown type. Even so, a message that nothing in the
package, its dependencies or the standard library understands is probably misspelt. The rule is
silent if the file also has the selector as a symbol, as for `respondsTo:`.

## Bad

```beamtalk
Object subclass: Names
  class of: people => people colect: [:each | each name]
```

## Good

```beamtalk
Object subclass: Names
  class of: people => people collect: [:each | each name]
```
",
};

/// A selector of this many letters may have two slips.
const LONG: usize = 10;
/// Each is compared with many selectors.
const MOST_UNDEFINED: usize = 200;

fn check<'t>(context: &mut Context<'t, '_>, _: Node<'t>) {
    let (view, checker) = (context.view, context.checker);
    let symbols = LazyCell::new(|| {
        let symbols = checker.tree.tokens().filter(|token| token.kind() == TokenKind::Symbol);
        BTreeSet::from_iter(symbols.map(|token| &token.text()[1..]))
    });
    let messages = checker.inferred.unchecked.iter().copied().filter_map(Message::cast);
    let undefined = messages.filter(|Message { selector, .. }| {
        !selector.is_operator() && !view.has_selector(selector) && !symbols.contains(selector.as_str())
    });
    for Message { selector, span, .. } in undefined.take(MOST_UNDEFINED) {
        if let Some(meant) = meant(view, &selector) {
            let lint = Finding::lint(format!("no class defines `{selector}`")).at(span);
            context.report(lint.with_help(format!("did you mean `{meant}`?")));
        }
    }
}

fn meant<'t>(view: &View<'t>, written: &Selector) -> Option<&'t str> {
    let (text, length) = (written.as_str().to_lowercase(), written.as_str().len());
    let slips = if length < LONG { 1 } else { 2 };
    // Any two letters are a slip away from many others.
    let lengths = (length - slips..=length + slips).filter(|other| length.max(*other) > 2);
    let alike = lengths.flat_map(|length| view.selectors_like(length, written.arity()));
    let alike = alike.map(Selector::as_str);
    closest(&text, alike.filter(|it| strsim::osa_distance(&text, &it.to_lowercase()) <= slips))
}
