//! A checked tree to a Core Erlang module. `docs/runtime.md` describes the module that comes out.
//!
//! It reports nothing: analysis has found the tree free of errors.

mod branches;
mod bytes;
mod class;
mod closure;
mod code;
mod control;
pub mod core;
mod expression;
mod lines;
mod literal;
mod matching;
mod metadata;
mod method;
mod operator;
mod pattern;
mod protocol;
mod send;
mod shortcut;

use std::collections::{BTreeSet, HashMap};

use self::core::{Atom, Core, CoreModule, Function, Var};
use self::lines::Lines;
use self::method::{Lowering, Position};
use super::Options;
use super::analysis::{Analysis, Owner, SELF, ScopeId, Variables};
use super::index::{KnownClass, MethodInterface, Origin, View};
use super::syntax::{
    ClassName, Extension, Method, NodeId, Selector, Side, Signature, Special, Tree,
};

/// The key that holds a Value's class name.
const TAG: &str = "$beamtalk_class";

/// An identity function. Passing a result through it stops the call before it from being a tail
/// call, which would drop the sender's line from a stack trace.
const KEEP_FRAME: &str = "$keep";

struct Module<'a> {
    view: &'a View<'a>,
    lines: &'a Lines,
    options: Options,
    variables: &'a HashMap<NodeId, Variables<'a>>,
    functions: Vec<Function>,
    helpers: Helpers,
    /// The methods that have an exact copy.
    recursive: BTreeSet<(Side, Selector)>,
}

/// What the methods ask of their module. Each selector needs a function.
#[derive(Default)]
struct Helpers {
    self_sends: BTreeSet<(Side, Selector)>,
    shortcuts: BTreeSet<Selector>,
    has_loop: bool,
}

pub fn module<'a>(
    view: &'a View<'a>,
    tree: &'a Tree,
    analysis: &'a Analysis<'a>,
    options: Options,
) -> CoreModule {
    let lines = Lines::new(tree.text());
    let mut module = Module::new(view, &lines, options, &analysis.variables);
    if let Some((class, known)) = tree.classes().next().zip(view.own_class()) {
        module.class(class, known);
    }
    for (target, method) in tree.extensions().filter_map(Extension::parts) {
        let owner = Owner::of_extension(view.class(&target.name), method.signature().side());
        module.method(&extension_name(&target.name, method.signature()), method, owner);
    }
    tree.protocols().for_each(|protocol| module.protocol(protocol));
    module.metadata(tree);
    module.finish()
}

/// A module whose `entry(nil, Inputs…)` answers `{'$entry', Value, Variables}`, unless it has a `^`.
pub fn statements<'a>(
    view: &'a View<'a>,
    tree: &'a Tree,
    names: &'a Variables<'a>,
    inputs: usize,
) -> CoreModule {
    let (lines, no_methods) = (Lines::new(tree.text()), HashMap::new());
    let mut module = Module::new(view, &lines, Options::default(), &no_methods);
    let (parameters, body) =
        Lowering::new(&mut module, Owner::NONE, names).method(inputs, |this| {
            let value = this.statements(&tree.statements(), Position::Inner);
            let variables =
                names.scope(ScopeId::Method).declares.iter().filter(|&&local| local != SELF);
            let variables = variables.map(|&local| (names.all[local].name, this.read(local)));
            Core::tuple(vec![Core::atom("$entry"), value, Core::record(variables)])
        });
    module.export("entry", parameters, body);
    module.finish()
}

impl<'a> Module<'a> {
    fn new(
        view: &'a View<'a>,
        lines: &'a Lines,
        options: Options,
        variables: &'a HashMap<NodeId, Variables<'a>>,
    ) -> Self {
        let (functions, helpers, recursive) = Default::default();
        Self { view, lines, options, variables, functions, helpers, recursive }
    }

    fn finish(mut self) -> CoreModule {
        for selector in std::mem::take(&mut self.helpers.shortcuts) {
            self.shortcut(&selector);
        }
        let (file, key) = (self.view.own_file(), Var(0));
        let name = Core::atom(&file.module);
        self.export("module_info", Vec::new(), Core::bif("get_module_info", vec![name.clone()]));
        self.export("module_info", vec![key], Core::bif("get_module_info", vec![name, key.into()]));
        self.define(KEEP_FRAME, false, 0, vec![key], key.into());
        CoreModule {
            name: file.module.clone(),
            path: file.path.clone(),
            repeats: self.helpers.has_loop || !self.recursive.is_empty(),
            functions: self.functions,
        }
    }

    fn define(&mut self, name: &str, exported: bool, line: u32, parameters: Vec<Var>, body: Core) {
        self.functions.push(Function { name: Atom::new(name), exported, line, parameters, body });
    }

    fn export(&mut self, name: &str, parameters: Vec<Var>, body: Core) {
        self.define(name, true, 0, parameters, body);
    }

    /// A recursive method gets a second copy that skips the override check, since the receiver's
    /// class is already known.
    fn method(&mut self, name: &str, method: Method<'a>, owner: Owner<'a>) {
        let own = (owner.side, method.signature().selector());
        let was_sent = self.helpers.self_sends.remove(&own);
        self.copy_of(method, name, owner, false);
        if self.helpers.self_sends.contains(&own) {
            self.copy_of(method, &exact_name(own.0, &own.1), owner, true);
            self.recursive.insert(own);
        } else if was_sent {
            self.helpers.self_sends.insert(own);
        }
    }

    fn copy_of(&mut self, method: Method<'a>, name: &str, owner: Owner<'a>, is_exact: bool) {
        let names = self.variables.get(&method.node().id());
        let Some(names) = names.filter(|_| method.primitive().is_none()) else { return };
        let (signature, statements) = (method.signature(), method.statements());
        let (selector, span) = (signature.selector(), signature.selector_span());
        let line = self.lines.of(span);
        let (parameters, mut body) = match owner.native().filter(|_| method.delegates()) {
            Some(native) => class::delegation(native, owner, signature, line),
            None => {
                let mut lowering = Lowering::new(self, owner, names);
                lowering.exact_copy_of = is_exact.then(|| selector.clone());
                lowering.keeps_frames = owner.is_test && selector.as_str().starts_with("test");
                lowering.method(selector.arity(), |this| {
                    if !(owner.is_test && selector.is(Special::SetUp)) {
                        return this.statements(&statements, Position::Tail);
                    }
                    // `setUp` may answer a new `self`, or assign the fields of the one it has.
                    let arguments =
                        vec![this.statements(&statements, Position::Inner), this.receiver()];
                    this.call("beamtalk_value", "same_class_or", arguments, span)
                })
            }
        };
        if owner.side == Side::Class
            && owner.class.is_some_and(|class| class.fields(Side::Class).next().is_some())
        {
            body = Core::remote(
                "beamtalk_class_state",
                "exclusively",
                vec![parameters[0].into(), Core::fun(Vec::new(), body)],
                0,
            );
        }
        self.define(name, !is_exact, line, parameters, body);
    }
}

fn function_name(side: Side, selector: &Selector) -> String {
    match side {
        Side::Instance if selector.is(Special::ModuleInfo) => "instance module_info".into(),
        Side::Instance => selector.to_string(),
        Side::Class => format!("class {selector}"),
    }
}

fn exact_name(side: Side, selector: &Selector) -> String {
    format!("$exact {}", function_name(side, selector))
}

fn self_send_name(side: Side, selector: &Selector) -> String {
    format!("$self {}", function_name(side, selector))
}

fn extension_name(target: &ClassName, signature: Signature<'_>) -> String {
    let side = if signature.side() == Side::Class { " class" } else { "" };
    format!("{target}{side}>>{}", signature.selector())
}

/// The module and function that hold a method.
fn implementation<'a>(class: KnownClass<'a>, method: &MethodInterface) -> (&'a str, String) {
    let primitive = class.header.native.as_deref().filter(|_| method.origin == Origin::Primitive);
    (primitive.unwrap_or(class.module()), function_name(method.side, &method.selector))
}

fn class_object(class: KnownClass) -> Core {
    Core::tuple(
        ["beamtalk_object", &format!("{} class", class.name()), class.module(), "class"]
            .map(Core::atom)
            .into(),
    )
}

/// A send whose method is looked up when it runs.
fn dispatch(receiver: Core, selector: &Selector, arguments: Vec<Core>, line: u32) -> Core {
    let mut everything = vec![receiver, selector.into()];
    let function =
        if arguments.len() <= 3 { format!("send{}", arguments.len()) } else { "send".into() };
    if function == "send" {
        everything.push(Core::list(arguments))
    } else {
        everything.extend(arguments)
    }
    Core::remote("beamtalk_dispatch", &function, everything, line)
}
