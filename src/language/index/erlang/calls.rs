//! Which sends call an Erlang function, and what is known of that function.

use std::collections::BTreeSet;

use super::modules::{about_module, about_places};
use super::{ErlangClause, ErlangModule};
use crate::language::Location;
use crate::language::index::{KnownClass, View};
use crate::language::syntax::{ClassName, Expr, Message, Selector, Special, Tree};

const GATEWAY: &str = "Erlang";

/// A send that calls an Erlang function directly, with the message's arguments.
pub struct ErlangCall<'p> {
    pub module: Selector,
    pub function: String,
    /// A call may fit any of them. Empty if nothing is known.
    pub clauses: &'p [ErlangClause],
    /// Whether the function is known to exist.
    pub is_known: bool,
}

impl<'p> View<'p> {
    /// `None` unless the send is like `Erlang lists reverse: items`.
    pub fn erlang_call(&self, receiver: Expr<'_>, message: &Message<'_>) -> Option<ErlangCall<'p>> {
        let Message { selector, arguments, .. } = message;
        if !is_function_name(selector) || selector.special().is_some_and(Special::affects_inlining)
        {
            return None;
        }
        let (module, name) = (self.erlang_module(receiver)?, selector.function());
        let function = match self.erlang_knowledge(&module) {
            Some(ErlangModule::Read(read)) => read.interface().function(name, arguments.len()),
            _ => None,
        };
        let clauses = function.map_or(&[][..], |function| &function.clauses);
        Some(ErlangCall { module, function: name.into(), clauses, is_known: function.is_some() })
    }

    /// `lists`, for `Erlang lists`.
    pub fn erlang_module(&self, expression: Expr<'_>) -> Option<Selector> {
        let (gateway, module) = as_module(expression)?;
        self.class(&gateway).is_some_and(KnownClass::in_stdlib).then_some(module)
    }

    /// `None` if there is no telling whether the module exists.
    pub fn erlang_knowledge(&self, module: &Selector) -> Option<&'p ErlangModule> {
        self.program.erlang().get(self.ask(about_module(module.as_str())), self.own_kind())
    }

    /// Where a module of `native/` defines the function, which it need not export.
    pub fn erlang_definition(
        &self,
        module: &Selector,
        name: &str,
        arity: usize,
    ) -> Option<Location> {
        let ErlangModule::Read(read) = self.erlang_knowledge(module)? else { return None };
        self.ask(about_places(module.as_str()));
        let definitions = read.definitions.as_ref()?;
        let (.., span) = definitions.functions.iter().find(|it| it.0 == name && it.1 == arity)?;
        Some(Location { file: Some(definitions.file.clone()), span: *span })
    }
}

/// The modules that follow `Erlang` in a tree, sorted.
pub fn mentioned_modules(tree: &Tree) -> Vec<String> {
    if !tree.text().contains(GATEWAY) {
        return Vec::new();
    }
    let sends = tree.nodes().filter_map(Expr::cast).filter_map(as_module);
    sends.map(|(_, module)| module.to_string()).collect::<BTreeSet<_>>().into_iter().collect()
}

/// The two names in `Erlang lists`.
fn as_module(expression: Expr<'_>) -> Option<(ClassName, Selector)> {
    let (receiver, Message { selector, .. }) = expression.as_send()?;
    let class = receiver.as_class().filter(|class| class.name.name == GATEWAY)?;
    (is_function_name(&selector) && selector.arity() == 0).then_some((class.name, selector))
}

/// False for what `Erlang` and its module proxies answer themselves, without calling a function.
pub fn is_function_name(selector: &Selector) -> bool {
    use Special::{Class, DisplayString, IsNil, NotNil, Perform, PrintString, RespondsTo};
    !selector.is_operator()
        && !matches!(
            selector.special(),
            Some(Class | IsNil | NotNil | PrintString | DisplayString | RespondsTo | Perform)
        )
}
