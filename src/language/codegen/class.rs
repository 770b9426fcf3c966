//! A class's functions: its methods, and the ones that the compiler writes for it.

use super::core::{Atom, Constant, Core, Head, Var};
use super::method::Lowering;
use super::{Module, TAG, class_object, dispatch, exact_name, function_name, self_send_name};
use crate::language::analysis::Owner;
use crate::language::index::{ClassKind, KnownClass, Origin};
use crate::language::syntax::{Class, Selector, Side, Signature, Type};

/// The second key of an instance whose class name is not enough to find its methods.
pub const PACKAGE_TAG: &str = "$beamtalk_package";

pub fn vars(count: usize) -> Vec<Var> {
    (0..count as u32).map(Var).collect()
}

pub fn values(vars: &[Var]) -> Vec<Core> {
    vars.iter().map(|&var| var.into()).collect()
}

fn tags(class: KnownClass) -> Vec<(Core, Core)> {
    let package = class.collides().then(|| (Core::atom(PACKAGE_TAG), Core::atom(class.package())));
    std::iter::once((Core::atom(TAG), Core::atom(class.name()))).chain(package).collect()
}

impl<'a> Module<'a> {
    pub fn class(&mut self, class: Class<'a>, known: KnownClass<'a>) {
        let owners = [Side::Instance, Side::Class].map(|side| Owner::of_member(known, side));
        let owner = |side| owners[side as usize];
        for method in class.methods() {
            let signature = method.signature();
            let name = function_name(signature.side(), &signature.selector());
            self.method(&name, method, owner(signature.side()));
        }
        self.defaults(class, owner(Side::Class), Side::Instance);
        self.defaults(class, owner(Side::Class), Side::Class);
        self.accessors(known);
        self.provided_methods(known);
        for (side, selector) in std::mem::take(&mut self.helpers.self_sends) {
            self.self_send(owner(side), known, &selector);
        }
    }

    /// `'$fields'(Class)` and `'$class_fields'(Class)`: the defaults that this class itself declares.
    fn defaults(&mut self, class: Class<'a>, owner: Owner<'a>, side: Side) {
        let fields = class.fields().filter(|field| field.kind().side() == side && !field.is_late());
        let mut pairs =
            owner.class.filter(|_| side == Side::Instance).map(tags).unwrap_or_default();
        let (receiver, mut bindings) = (Var(0), Vec::new());
        for field in fields {
            let (name, names) = (field.name(), self.variables.get(&field.node().id()));
            let value = field.default().zip(names).map_or_else(Core::nil, |(default, names)| {
                let (parameters, body) =
                    Lowering::new(self, owner, names).method(0, |this| this.value(default));
                if matches!(body, Core::Constant(_)) {
                    return body;
                }
                let function =
                    format!("$default {}", function_name(side, &Selector::new(name.text)));
                self.define(&function, false, self.lines.of(name.span), parameters, body);
                let var = Var(bindings.len() as u32 + 1);
                bindings.push((vec![var], Core::local(&function, vec![receiver.into()], 0)));
                var.into()
            });
            pairs.push((Core::atom(name.text), value));
        }
        if !pairs.is_empty() {
            let name = if side == Side::Class { "$class_fields" } else { "$fields" };
            self.export(name, vec![receiver], Core::Let(bindings, Box::new(Core::map(pairs))));
        }
    }

    fn accessors(&mut self, class: KnownClass) {
        for method in class.own_methods(Side::Instance) {
            let name = function_name(Side::Instance, &method.selector);
            match &method.origin {
                Origin::Getter(field) => self.export(
                    &name,
                    vars(1),
                    Core::bif("map_get", vec![Core::atom(field), Var(0).into()]),
                ),
                Origin::Setter(field) => self.export(
                    &name,
                    vars(2),
                    Core::remote(
                        "maps",
                        "put",
                        vec![Core::atom(field), Var(1).into(), Var(0).into()],
                        0,
                    ),
                ),
                _ => {}
            }
        }
        if let Some(constructor) =
            class.own_methods(Side::Class).find(|method| method.origin == Origin::Constructor)
        {
            self.constructor(class, &constructor.selector);
        }
    }

    fn constructor(&mut self, class: KnownClass, selector: &Selector) {
        let parameters = vars(selector.arity() + 1);
        let fields = class.header.own_fields(Side::Instance).map(|field| Core::atom(&field.name));
        let given: Vec<_> = fields.zip(values(&parameters[1..])).collect();
        let mut body = Core::remote(
            "beamtalk_value",
            "instantiate",
            vec![Var(0).into(), Core::map(given.clone())],
            0,
        );
        let inherits_fields =
            class.fields(Side::Instance).count() > given.len() || !class.is_complete();
        if !inherits_fields && !class.header.modifiers.is_abstract {
            let is_this_class =
                Head::when(vec![Core::bif("=:=", vec![Var(0).into(), class_object(class)])]);
            let instance = Core::map(tags(class).into_iter().chain(given).collect());
            body = Core::case(
                Core::nothing(),
                vec![is_this_class.then(instance), Head::when(Vec::new()).then(body)],
            );
        }
        let name = function_name(Side::Class, selector);
        self.export(&name, parameters.clone(), body);

        // The spelling that hand-written Erlang uses, with two leading arguments that are ignored.
        let from_erlang = vars(parameters.len() + 1);
        let arguments =
            std::iter::once(class_object(class)).chain(values(&from_erlang[2..])).collect();
        self.export(&format!("class_{selector}"), from_erlang, Core::local(&name, arguments, 0));
    }

    /// Calls the class's own method directly, unless `self` is of a subclass, which may override it.
    fn self_send(&mut self, owner: Owner, class: KnownClass, selector: &Selector) {
        let arity = selector.arity();
        let parameters = vars(arity + 1);
        let spare = |offset: usize| Core::from(Var((arity + offset) as u32));
        let is_recursive = self.recursive.contains(&(owner.side, selector.clone()));
        let name = if is_recursive { exact_name } else { function_name };
        let direct = Core::local(&name(owner.side, selector), values(&parameters), 0);
        let exactly = if owner.side == Side::Class || owner.kind == ClassKind::Actor {
            Core::Tuple(vec![spare(1), spare(2), Core::atom(class.module()), spare(3)])
        } else {
            let package = class.collides().then_some((PACKAGE_TAG, class.package()));
            let pairs = std::iter::once((TAG, class.name())).chain(package);
            Core::MapPattern(
                pairs
                    .map(|(key, value)| (Constant::Atom(Atom::new(key)), Core::atom(value)))
                    .collect(),
            )
        };
        let body = if class.header.modifiers.sealed && !class.in_stdlib() {
            direct
        } else {
            let looked_up = dispatch(Var(0).into(), selector, values(&parameters[1..]), 0);
            Core::case(
                Var(0).into(),
                vec![Head::pattern(exactly).then(direct), Head::pattern(spare(4)).then(looked_up)],
            )
        };
        self.define(&self_send_name(owner.side, selector), false, 0, parameters, body);
    }
}

/// The function for a method whose body is `self delegate`, in a class with `native:`.
pub fn delegation(
    native: &str,
    owner: Owner,
    signature: Signature<'_>,
    line: u32,
) -> (Vec<Var>, Core) {
    let selector = &signature.selector();
    let parameters = vars(selector.arity() + 1);
    let call = if owner.side == Side::Instance && owner.kind == ClassKind::Actor {
        Core::remote(
            "beamtalk_actor",
            "sync_send",
            vec![Var(0).into(), selector.into(), Core::list(values(&parameters[1..]))],
            line,
        )
    } else {
        let arguments = Core::list(values(&parameters[usize::from(owner.side == Side::Class)..]));
        let sender = Core::tuple(vec![
            Core::atom(owner.class.map_or("nil", KnownClass::name)),
            selector.into(),
        ]);
        Core::remote(
            "beamtalk_erlang",
            "call",
            vec![
                Core::atom(native),
                Core::atom(selector.function()),
                arguments,
                sender,
                Core::atom(signature.returns().map_or("undeclared", |it| list_kind(&it.to_type()))),
            ],
            line,
        )
    };
    (parameters, Core::local(super::KEEP_FRAME, vec![call], 0))
}

/// Whether a charlist that Erlang answers is text or a List, by the method's return type.
fn list_kind(returns: &Type) -> &'static str {
    match returns {
        Type::Named(class, arguments) => match (class.name.as_str(), arguments.first()) {
            ("String", _) => "text",
            ("List" | "Collection", _) => "list",
            ("Result", Some(value)) => list_kind(value),
            _ => "undeclared",
        },
        Type::Union(parts) => {
            let mut kinds = parts.iter().map(list_kind).filter(|kind| *kind != "undeclared");
            kinds.next().filter(|first| kinds.all(|kind| kind == *first)).unwrap_or("undeclared")
        }
        _ => "undeclared",
    }
}
