//! A handle that belongs to one process, on its way to another.

use super::Inference;
use crate::diagnostics::Category;
use crate::language::Finding;
use crate::language::index::{ClassKind, KnownClass};
use crate::language::syntax::{Expr, Message, Node, NodeKind, Side};
use crate::language::types::{Standard, Ty};

/// Values inside one another that are searched for a handle.
const MOST_SEARCHED: usize = 32;

impl<'t> Inference<'t, '_, '_> {
    pub fn check_sendability(&mut self, receiver: Expr<'t>, message: &Message<'t>) {
        if message.arguments.is_empty() || !self.leaves_the_process(receiver, message) {
            return;
        }
        let values = message.arguments.iter().flat_map(|&it| self.carried(it));
        let found: Vec<_> =
            values.filter_map(|it| Some((it, self.handle_in(self.type_of(it))?))).collect();
        for (value, handle) in found {
            let text = format!(
                "a `{}` belongs to the process that made it, but is sent to another here",
                handle.name()
            );
            let warning = Finding::warning(text)
                .at(value.span())
                .with_category(Category::Sendability)
                .with_declaration(handle.place(), "declared with `handleScope: #process`")
                .with_help("send the data, or what the other process needs to open its own");
            self.report(warning);
        }
    }

    fn leaves_the_process(&self, receiver: Expr<'t>, message: &Message<'t>) -> bool {
        let (types, selector) = (self.types, message.selector.as_str());
        let is_own = receiver.is_self() || receiver.is(NodeKind::Super);
        self.type_of(receiver).members().iter().any(|ty| match ty {
            Ty::Class(class) if Standard::Timer.is(*class) => selector.ends_with(":do:"),
            Ty::Class(class) => {
                selector.starts_with("spawnWith:") && types.descends_from(*class, Standard::Actor)
            }
            Ty::Instance(class, ..)
                if selector.starts_with("announce")
                    && types.descends_from(*class, Standard::Announcer) =>
            {
                true
            }
            Ty::Instance(class, ..) => {
                !is_own
                    && !message.selector.is_operator()
                    && types.descends_from(*class, Standard::Actor)
            }
            _ => false,
        })
    }

    /// The values that travel with an argument: what a block captures, or a literal's elements.
    fn carried(&self, argument: Expr<'t>) -> Vec<Expr<'t>> {
        let Some(block) = argument.as_block() else {
            let is_entry = |it: &Node| it.kind() == NodeKind::Entry;
            let entries = argument.inner().children().filter(is_entry);
            let parts: Vec<_> =
                entries.flat_map(|it| it.children()).filter_map(Expr::cast).collect();
            return if parts.is_empty() { vec![argument] } else { parts };
        };
        let mut captures = self.variables.scope(block).captures.clone();
        let inside = block.node().descendants().filter_map(Expr::cast);
        let is_first_use = |it: &Expr| {
            let local = it.as_variable().and_then(|name| self.variables.local(name));
            !it.is_self() && local.is_some_and(|local| captures.remove(&local))
        };
        inside.filter(is_first_use).collect()
    }

    fn handle_in(&self, ty: Ty<'t>) -> Option<KnownClass<'t>> {
        let (mut pending, mut seen) = (vec![ty], Vec::new());
        while let Some(ty) = pending.pop().filter(|_| seen.len() < MOST_SEARCHED) {
            if ty.is(Standard::Block) {
                continue;
            }
            pending.extend_from_slice(ty.parts());
            let Ty::Instance(class, ..) = ty else { continue };
            if seen.contains(&class) {
                continue;
            }
            seen.push(class);
            let scope = self.types.lineage(class).find_map(|it| it.header.handle_scope.as_deref());
            if scope == Some("process") && class.kind() == Some(ClassKind::Object) {
                return Some(class);
            } else if !class.in_stdlib() && class.kind() == Some(ClassKind::Value) {
                let fields = class.fields(Side::Instance);
                let fields =
                    fields.filter_map(|name| self.field_of(&ty, class, Side::Instance, name));
                pending.extend(fields.map(|(ty, _)| ty));
            }
        }
        None
    }
}
