//! The text of a native class's Erlang module. Each method fails until it is filled in.

use super::erlang;
use crate::erlang::Term;
use crate::language::{Delegate, Finding, NativeClass};

const GEN_SERVER: &str = include_str!("gen_server.erl.in");
const GEN_SERVER_EXPORTS: [Name; 6] = [
    ("start_link", 1),
    ("init", 1),
    ("handle_call", 3),
    ("handle_cast", 2),
    ("handle_info", 2),
    ("terminate", 2),
];
/// The Erlang compiler defines these in every module.
const PREDEFINED: [Name; 3] = [("module_info", 0), ("module_info", 1), ("record_info", 2)];

/// A function's name and arity.
type Name<'a> = (&'a str, usize);

/// Selectors with the same first keyword and arity, such as `at:put:` and `at:or:`, share one.
struct Function<'a> {
    name: Name<'a>,
    methods: Vec<&'a Delegate>,
}

pub fn write(class: &str, native: &NativeClass, is_actor: bool) -> Result<String, Vec<Finding>> {
    let (messages, calls): (Vec<_>, Vec<_>) =
        native.delegates.iter().partition(|method| is_actor && !method.is_class_side);
    let functions = Function::all(&calls);
    let callbacks = if is_actor { &GEN_SERVER_EXPORTS[..] } else { &[] };
    let is_taken = |f: &&Function| callbacks.contains(&f.name) || PREDEFINED.contains(&f.name);
    let clashes: Vec<_> = functions.iter().filter(is_taken).map(Function::clash).collect();
    if !clashes.is_empty() {
        return Err(clashes);
    }

    let module = Term::atom(&native.module);
    let mut parts =
        vec![format!("%% @doc The Erlang behind the class {class}.\n-module({module}).\n")];
    if is_actor {
        parts[0].push_str("-behaviour(gen_server).\n");
        parts.push(export(callbacks.iter().copied()));
    }
    if !functions.is_empty() {
        parts.push(export(functions.iter().map(|function| function.name)));
    }
    if is_actor {
        let clauses: String = messages.into_iter().map(call_clause).collect();
        parts.push(GEN_SERVER.replace("$CLAUSES", &clauses));
    }
    parts.extend(functions.iter().map(Function::definition));
    Ok(parts.join("\n"))
}

fn export<'a>(names: impl Iterator<Item = Name<'a>>) -> String {
    let names = names.map(|(name, arity)| format!("    {}/{arity}", Term::atom(name)));
    format!("-export([\n{}\n]).\n", names.collect::<Vec<_>>().join(",\n"))
}

fn call_clause(method: &Delegate) -> String {
    let selector = Term::atom(method.selector.as_str());
    let arguments = variables(method, &["State"]).join(", ");
    format!(
        "{}handle_call({{{selector}, [{arguments}]}}, _From, State) ->\n    \
         %% TODO: implement\n    \
         {{reply, {{error, {{not_implemented, [{arguments}]}}}}, State}};\n",
        comment(method)
    )
}

fn variables(method: &Delegate, taken: &[&str]) -> Vec<String> {
    erlang::variables(method.parameters.iter().map(|(name, _)| name.as_str()), taken)
}

fn comment(method: &Delegate) -> String {
    let side = if method.is_class_side { "class " } else { "" };
    let returns = method.returns.as_ref().map(|name| format!(" -> {name}")).unwrap_or_default();
    // A quoted symbol may hold a line break.
    format!("%% {side}{}{}\n", method.selector, returns.replace('\n', " "))
}

/// An instance method gets its receiver first.
fn argument_types(method: &Delegate) -> Vec<String> {
    let receiver = (!method.is_class_side).then_some(None);
    let annotations = method.parameters.iter().map(|(_, annotation)| annotation.as_ref());
    receiver.into_iter().chain(annotations).map(erlang::type_of).collect()
}

impl<'a> Function<'a> {
    fn all(methods: &[&'a Delegate]) -> Vec<Self> {
        let mut functions: Vec<Self> = Vec::new();
        for &method in methods {
            let name = (method.selector.function(), argument_types(method).len());
            match functions.iter_mut().find(|function| function.name == name) {
                Some(function) => function.methods.push(method),
                None => functions.push(Self { name, methods: vec![method] }),
            }
        }
        functions
    }

    fn clash(&self) -> Finding {
        let ((name, arity), method) = (self.name, self.methods[0]);
        let message = format!(
            "`{}` would call {name}/{arity}, which the module needs for itself",
            method.selector
        );
        Finding::error(message).at(method.span).with_help("rename the method")
    }

    fn definition(&self) -> String {
        let (name, methods) = (Term::atom(self.name.0), &self.methods);
        let mut arguments = variables(methods[0], &["Self"]);
        if !methods[0].is_class_side {
            arguments.insert(0, "Self".to_owned());
        }
        let type_at = |at| erlang::union(methods.iter().map(|m| argument_types(m).swap_remove(at)));
        let types = (0..arguments.len()).map(type_at).collect::<Vec<_>>().join(", ");
        let result = erlang::union(methods.iter().map(|m| erlang::result_type(m.returns.as_ref())));
        let comments: String = methods.iter().map(|method| comment(method)).collect();
        let (doc, arguments) = (comments.replacen("%%", "%% @doc", 1), arguments.join(", "));
        format!(
            "{doc}-spec {name}({types}) -> {result}.\n{name}({arguments}) ->\n    \
             %% TODO: implement\n    erlang:error(not_implemented, [{arguments}]).\n"
        )
    }
}
