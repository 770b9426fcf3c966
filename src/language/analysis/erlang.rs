//! Calls of Erlang modules and functions that do not exist, or that are deprecated.

use super::Checker;
use crate::diagnostics::Category;
use crate::language::Finding;
use crate::language::index::erlang::{ErlangCall, ErlangInterface, ErlangModule};
use crate::language::syntax::Message;

impl<'t> Checker<'t> {
    pub fn erlang_function(&mut self, message: &Message<'t>) {
        let Some(receiver) = message.receiver() else { return };
        let Some(call) = self.view.erlang_call(receiver, message) else { return };
        if self.cut_off.contains(&message.node.span().end) {
            return;
        }
        let finding = match self.view.erlang_knowledge(&call.module) {
            Some(ErlangModule::Missing { similar }) => {
                let name = receiver.as_send().map_or(message.span, |(_, name)| name.span);
                Some(missing_module(&call, similar.as_deref()).at(name))
            }
            Some(ErlangModule::Read(module)) => {
                let finding = self.misuse(&call, module.interface(), message.arguments.len());
                finding.map(|finding| finding.at(message.span))
            }
            None => None,
        };
        self.findings.extend(finding);
    }

    fn misuse(&self, call: &ErlangCall, module: &ErlangInterface, arity: usize) -> Option<Finding> {
        let name = format!("{}:{}", call.module, call.function);
        if let Some(function) = module.function(&call.function, arity) {
            let advice = function.deprecation.as_ref()?;
            let hint = Finding::hint(format!("the Erlang function `{name}/{arity}` is deprecated"));
            let help = Some(advice.clone()).filter(|it| !it.is_empty());
            return Some(Finding { help, ..hint.with_category(Category::Deprecation) });
        }
        if module.is_open {
            return None;
        }
        let place = |arity| self.view.erlang_definition(&call.module, &call.function, arity);
        if let Some(private) = place(arity) {
            let warning = Finding::warning(format!("`{name}/{arity}` is not exported"))
                .with_label(private, "defined here")
                .with_help(format!("add `{}/{arity}` to the module's `-export`", call.function));
            return Some(warning.with_category(Category::UnresolvedFfi));
        }
        let namesakes = module.functions.iter().filter(|it| it.name == call.function);
        let arities: Vec<_> = namesakes.map(|it| it.arity).collect();
        let Some(&nearest) = arities.iter().min_by_key(|it| it.abs_diff(arity)) else {
            return Some(missing_function(call, module));
        };
        let warning = Finding::warning(format!(
            "the Erlang function `{name}` takes {}, not {arity}",
            arguments(&arities)
        ));
        let warning = warning
            .with_declaration(place(nearest), "defined here")
            .with_help(format!("call it as `{}`", example(call, module, nearest)));
        Some(warning.with_category(Category::ArityMismatch))
    }
}

fn missing_module(call: &ErlangCall, similar: Option<&str>) -> Finding {
    Finding::warning(format!("there is no Erlang module `{}`", call.module))
        .with_category(Category::UnresolvedFfi)
        .with_help(
            "put it in native/, or add its package with `beamtalk deps add NAME --native`; if it \
             arrives only at run time, write `@expect unresolved_ffi`",
        )
        .suggesting(call.module.as_str(), similar)
}

fn missing_function(call: &ErlangCall, interface: &ErlangInterface) -> Finding {
    let ErlangCall { module, function, .. } = call;
    Finding::warning(format!("the Erlang module `{module}` has no function `{function}`"))
        .with_category(Category::UnresolvedFfi)
        .with_help(format!("`Erlang {module} module_info: #exports` lists its functions"))
        .suggesting(function, interface.functions.iter().map(|it| it.name.as_str()))
}

/// As in "1, 2 or 3 arguments".
fn arguments(arities: &[usize]) -> String {
    let numbers: Vec<_> = arities.iter().map(usize::to_string).collect();
    match &numbers[..] {
        [one] if one == "1" => "1 argument".into(),
        [others @ .., last] if !others.is_empty() => {
            format!("{} or {last} arguments", others.join(", "))
        }
        _ => format!("{} arguments", numbers.concat()),
    }
}

/// As in `Erlang lists seq: from with: to`.
fn example(call: &ErlangCall, module: &ErlangInterface, arity: usize) -> String {
    let clause = module.function(&call.function, arity).and_then(|it| it.clauses.first());
    let argument = |at: usize| {
        let name = clause.and_then(|clause| clause.parameters.get(at)?.name.as_deref());
        let mut letters = name.unwrap_or("…").trim_start_matches('_').chars();
        letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect::<String>()
    };
    let arguments = Vec::from_iter((0..arity).map(argument)).join(" with: ");
    let colon = if arity == 0 { "" } else { ": " };
    format!("Erlang {} {}{colon}{arguments}", call.module, call.function)
}
