//! A syntax tree to a Core Erlang module. `docs/runtime.md` describes the module that comes out.

mod branches;
mod class;
mod code;
mod control;
mod expression;
mod literal;
mod metadata;
mod method;
mod pattern;
mod send;
mod shortcut;

pub(super) use send::first_keyword;

use std::collections::BTreeSet;

use self::method::{Lowering, Position};
use super::core::{Atom, Core, CoreModule, Function, Var};
use super::hierarchy::{ClassKind, KnownClass};
use super::interface::{MethodInterface, Origin};
use super::resolve::{METHOD, SELF, resolve};
use super::source::Source;
use super::syntax::ast::{Body, Expr, Extension, Method, Parameter, Side, Signature, SourceFile};

/// The key that holds a Value's class name.
const TAG: &str = "$beamtalk_class";

/// An identity function. Passing a result through it stops the call before it from being a tail
/// call, which would drop the sender's line from a stack trace.
const KEEP_FRAME: &str = "$keep";

/// The class and side that a method belongs to.
#[derive(Clone, Copy)]
struct Owner<'a> {
    class: Option<KnownClass<'a>>,
    side: Side,
    kind: ClassKind,
    /// False in an extension, whose module does not hold the class's other methods.
    is_own_class: bool,
}

impl Owner<'_> {
    fn is_test(self) -> bool {
        self.side == Side::Instance
            && self.class.is_some_and(|class| class.descends_from("TestCase"))
    }
}

struct Module<'a> {
    source: &'a Source<'a>,
    functions: Vec<Function>,
    helpers: Helpers,
    /// The methods that have an exact copy.
    recursive: BTreeSet<(Side, String)>,
}

/// What the methods ask of their module. Each selector, with its arity, needs a function.
#[derive(Default)]
struct Helpers {
    self_sends: BTreeSet<(Side, String, usize)>,
    shortcuts: BTreeSet<(String, usize)>,
    has_loop: bool,
}

pub fn module(source: &Source, tree: &SourceFile) -> CoreModule {
    let mut module = Module::new(source);
    if let Some((class, known)) = tree.class.as_ref().zip(source.own_class()) {
        module.class(class, known);
    }
    for extension in &tree.extensions {
        let class = source.class(&extension.target.value);
        let kind = class.and_then(KnownClass::kind).unwrap_or(ClassKind::Object);
        let owner =
            Owner { class, side: extension.method.signature.side, kind, is_own_class: false };
        module.method(&extension_name(extension), &extension.method, owner);
    }
    module.metadata(tree);
    module.finish()
}

/// A module whose `entry(nil, Inputs…)` answers `{'$entry', Value, Variables}`, unless it has a `^`.
pub fn statements(source: &Source, inputs: &[Parameter], body: &[Expr]) -> CoreModule {
    let mut module = Module::new(source);
    let owner =
        Owner { class: None, side: Side::Instance, kind: ClassKind::Object, is_own_class: false };
    let names = resolve(source, inputs, body, false);
    let mut lowering = Lowering::new(source, owner, &names, &mut module.helpers);
    let (parameters, body) = lowering.method(inputs.len(), |this| {
        let value = this.statements(body, Position::Inner);
        let variables = names.scope(METHOD).declares.iter().filter(|&&local| local != SELF);
        let variables = variables.map(|&local| (names.variables[local].name, this.read(local)));
        Core::tuple(vec![Core::atom("$entry"), value, Core::record(variables)])
    });
    module.export("entry", parameters, body);
    module.finish()
}

impl<'a> Module<'a> {
    fn new(source: &'a Source<'a>) -> Self {
        Self {
            source,
            functions: Vec::new(),
            helpers: Helpers::default(),
            recursive: BTreeSet::new(),
        }
    }

    fn finish(mut self) -> CoreModule {
        for (selector, arity) in std::mem::take(&mut self.helpers.shortcuts) {
            self.shortcut(&selector, arity);
        }
        let (file, key) = (self.source.file(), Var(0));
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

    /// A method that sends itself to `self` gets a second copy, which tests for a subclass no more.
    fn method(&mut self, name: &str, method: &Method, owner: Owner<'a>) {
        let Signature { side, selector, parameters, .. } = &method.signature;
        let own = (*side, selector.value.clone(), parameters.len());
        let was_sent = self.helpers.self_sends.remove(&own);
        self.copy_of(method, name, owner, false);
        if self.helpers.self_sends.contains(&own) {
            self.copy_of(method, &exact_name(*side, &selector.value), owner, true);
            self.recursive.insert((own.0, own.1));
        } else if was_sent {
            self.helpers.self_sends.insert(own);
        }
    }

    fn copy_of(&mut self, method: &Method, name: &str, owner: Owner<'a>, is_exact: bool) {
        let Body::Statements(statements) = &method.body else { return };
        let selector = &method.signature.selector;
        let line = self.source.line(selector.span);
        let native = owner
            .class
            .filter(|_| owner.is_own_class)
            .and_then(|class| class.interface.native.as_deref());
        let (parameters, mut body) = match native.filter(|_| method.delegates()) {
            Some(native) => class::delegation(native, owner, &method.signature, line),
            None => {
                let names =
                    resolve(self.source, &method.signature.parameters, statements, owner.is_test());
                let mut lowering = Lowering::new(self.source, owner, &names, &mut self.helpers);
                lowering.exact_copy_of = is_exact.then_some(&selector.value);
                lowering.keeps_frames = owner.is_test() && selector.value.starts_with("test");
                let sets_up = owner.is_test() && selector.value == "setUp";
                lowering.method(method.signature.parameters.len(), |this| {
                    if !sets_up {
                        return this.statements(statements, Position::Tail);
                    }
                    // `setUp` may answer a new `self`, or assign the fields of the one it has.
                    let arguments =
                        vec![this.statements(statements, Position::Inner), this.receiver()];
                    this.call("beamtalk_value", "same_class_or", arguments, selector.span)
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

fn function_name(side: Side, selector: &str) -> String {
    match side {
        Side::Instance if selector == "module_info" => "instance module_info".into(),
        Side::Instance => selector.into(),
        Side::Class => format!("class {selector}"),
    }
}

fn exact_name(side: Side, selector: &str) -> String {
    format!("$exact {}", function_name(side, selector))
}

fn self_send_name(side: Side, selector: &str) -> String {
    format!("$self {}", function_name(side, selector))
}

fn extension_name(Extension { target, method }: &Extension) -> String {
    let side = if method.signature.side == Side::Class { " class" } else { "" };
    format!("{}{side}>>{}", target.value, method.signature.selector.value)
}

/// The module and function that hold a method.
fn implementation<'a>(
    class: KnownClass<'a>,
    side: Side,
    method: &MethodInterface,
) -> (&'a str, String) {
    let primitive =
        class.interface.native.as_deref().filter(|_| method.origin == Origin::Primitive);
    (primitive.unwrap_or(class.module()), function_name(side, &method.selector))
}

fn class_object(class: KnownClass) -> Core {
    Core::tuple(
        ["beamtalk_object", &format!("{} class", class.name()), class.module(), "class"]
            .map(Core::atom)
            .into(),
    )
}

/// A send whose method is looked up when it runs.
fn dispatch(receiver: Core, selector: &str, arguments: Vec<Core>, line: u32) -> Core {
    let mut everything = vec![receiver, Core::atom(selector)];
    let function =
        if arguments.len() <= 3 { format!("send{}", arguments.len()) } else { "send".into() };
    if function == "send" {
        everything.push(Core::list(arguments))
    } else {
        everything.extend(arguments)
    }
    Core::remote("beamtalk_dispatch", &function, everything, line)
}
