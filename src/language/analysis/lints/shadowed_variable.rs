use super::{Check, Context, Rule};
use crate::diagnostics::Category;
use crate::language::Finding;
use crate::language::syntax::{Block, Node, NodeKind, Parameter};

pub const RULE: Rule = Rule {
    name: "shadowed-variable",
    category: Category::Lint,
    check: Check::Nodes(&[NodeKind::Block], check),
    page: r"Finds a block parameter that has the name of a variable outside the block.

The block cannot reach the outer variable, and a reader may take one for the other. A name that
starts with `_` is left alone.

## Bad

```beamtalk
Object subclass: Till
  class doubled: price => price collect: [:price | price * 2]
```

## Good

```beamtalk
Object subclass: Till
  class doubled: prices => prices collect: [:price | price * 2]
```
",
};

fn check<'t>(context: &mut Context<'t, '_>, node: Node<'t>) {
    let variables = context.variables;
    for name in Block::cast(node).into_iter().flat_map(Block::parameters).map(Parameter::name) {
        if let Some(outer) = variables.local(name).and_then(|local| variables.all[local].shadows)
            && !name.text.starts_with('_')
            && !node.span().contains(variables.all[outer].span)
        {
            let message = format!("the block parameter `{}` shadows an outer variable", name.text);
            let lint = Finding::lint(message).at(name.span).with_help("rename one of them");
            context.report(lint.with_label(variables.all[outer].span, "the outer one"));
        }
    }
}
