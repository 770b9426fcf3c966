//! A class's superclass, fields and methods.

use std::collections::{HashMap, HashSet};

use super::names::leaks;
use crate::language::Diagnostic;
use crate::language::hierarchy::{ClassKind, KnownClass};
use crate::language::interface::setter_for;
use crate::language::program::{Role, UnitKind};
use crate::language::source::Source;
use crate::language::syntax::ast::*;

pub fn check(source: &Source, class: &Class, known: KnownClass) {
    superclass(source, class, known);
    fields(source, class, known);
    let mut seen = HashSet::new();
    for written in &class.methods {
        let Signature { side, selector, .. } = &written.signature;
        if !seen.insert((side, &selector.value)) {
            source.error(
                selector.span,
                format!("`{}` is defined twice in `{}`", selector.value, known.name()),
                "remove or rename one of them",
            );
        }
        if let Some((owner, inherited)) =
            known.superclass().and_then(|parent| parent.method(*side, &selector.value))
            && inherited.sealed
        {
            let error = Diagnostic::error(
                selector.span,
                format!(
                    "`{}` is sealed in `{}` and cannot be overridden",
                    selector.value,
                    owner.name()
                ),
            );
            source.report(error.category("inheritance").help("give this method another name"));
        }
        method(source, written, Some(class));
        initializer(source, written, known);
        delegation(source, written, class);
    }
}

fn superclass(source: &Source, class: &Class, known: KnownClass) {
    let Some(Spanned { value: name, span }) = &class.superclass else {
        if !source.in_stdlib() {
            source.error(
                class.name.span,
                "a class needs a superclass",
                "the most minimal one is `ProtoObject`",
            );
        }
        return;
    };
    let annotations = class
        .type_parameters
        .iter()
        .filter_map(|parameter| Some(&parameter.annotation.as_ref()?.value));
    for mentioned in class.superclass_arguments.iter().chain(annotations).flat_map(Type::names) {
        source.resolve_if_known(mentioned, *span);
    }
    if source.resolve(name, *span).is_some_and(|found| found.role != Role::Class) {
        source.error(*span, format!("`{name}` is not a class, so it has no subclasses"), "subclass `Object`, `Value` or `Actor`; a class conforms to a protocol just by having its methods");
    } else if known.inherits_from_itself() {
        source.error(
            *span,
            format!("`{}` inherits from itself", known.name()),
            "follow the superclasses, and make one of them `Object`, `Value` or `Actor`",
        );
    } else if known.superclass().is_some_and(|parent| parent.interface.sealed)
        && !source.in_stdlib()
    {
        let error =
            Diagnostic::error(*span, format!("`{name}` is sealed and cannot be subclassed"));
        source.report(
            error.category("inheritance").help(format!(
                "hold one in a field, or add methods with `{name} >> selector => …`"
            )),
        );
    }
}

fn fields(source: &Source, class: &Class, known: KnownClass) {
    let (mut seen, mut setters) = (HashSet::new(), HashMap::new());
    for Field { kind, name, annotation, .. } in &class.fields {
        match (kind.value, known.kind()) {
            (FieldKind::State, Some(ClassKind::Value)) => {
                source.error(
                    kind.span,
                    "use `field:` for a Value's data, not `state:`",
                    "a Value never changes; for data that does, subclass `Actor`",
                );
            }
            (FieldKind::Field, Some(ClassKind::Actor)) => source.error(
                kind.span,
                "use `state:` for an Actor's data, not `field:`",
                "for data that never changes, subclass `Value`",
            ),
            (FieldKind::State, Some(ClassKind::Actor)) if is_native_actor(known) => {
                source.error(
                    kind.span,
                    "a native actor cannot declare state",
                    "its state lives in its Erlang module",
                );
            }
            (FieldKind::Field | FieldKind::State, Some(ClassKind::Object)) => {
                let help = "use `Value subclass:` with `field:` for immutable data, or `Actor subclass:` with `state:` for mutable state";
                source.error(kind.span, "an Object subclass cannot have instance data", help);
            }
            _ => {}
        }
        if !seen.insert((kind.value == FieldKind::ClassState, &name.value)) {
            source.error(
                name.span,
                format!("`{}` is declared twice", name.value),
                "remove or rename one of them",
            );
        } else if kind.value == FieldKind::Field
            && let Some(other) = setters.insert(setter_for(&name.value), &name.value)
        {
            source.error(
                name.span,
                format!(
                    "both `{other}` and `{}` make the setter `{}`",
                    name.value,
                    setter_for(other)
                ),
                "rename one of them",
            );
        }
        self::annotation(
            source,
            annotation.as_ref(),
            class.modifiers.typed.then_some(name),
            "field",
        );
    }
}

/// A subclass's instances are its ancestor's Erlang server too.
fn is_native_actor(class: KnownClass) -> bool {
    let mut below_actor = class.lineage().take_while(|c| !(c.in_stdlib() && c.name() == "Actor"));
    below_actor.any(|class| class.interface.native.is_some())
}

fn delegation(source: &Source, method: &Method, class: &Class) {
    let Signature { selector, returns, .. } = &method.signature;
    // A typed class is warned of every missing annotation already.
    if class.native.is_some() && method.delegates() && returns.is_none() && !class.modifiers.typed {
        let message = format!("the native method `{}` has no return type", selector.value);
        let warning = Diagnostic::warning("type-annotation", selector.span, message);
        source
            .report(warning.help("write `-> Type` before `=>`; nothing else says what it answers"));
    }
}

/// `required` is the name to blame when the annotation is missing.
fn annotation(
    source: &Source,
    annotation: Option<&Spanned<Type>>,
    required: Option<&Name>,
    what: &str,
) {
    match (annotation, required) {
        (Some(annotation), _) => annotation
            .value
            .names()
            .into_iter()
            .for_each(|name| _ = source.resolve_if_known(name, annotation.span)),
        (None, Some(name)) => {
            let warning = Diagnostic::warning(
                "type-annotation",
                name.span,
                format!("missing type annotation for the {what} `{}` in a typed class", name.value),
            );
            source.report(
                warning.help(
                    "write `name :: Type` for a field or parameter, and `-> Type` for a result",
                ),
            );
        }
        (None, None) => {}
    }
}

pub fn method(source: &Source, Method { signature, body }: &Method, class: Option<&Class>) {
    let Signature { selector, parameters, returns, modifiers, .. } = signature;
    if ["==", "/=", "=:=", "=/="].contains(&selector.value.as_str()) && !source.in_stdlib() {
        source.error(
            selector.span,
            format!(
                "`{}` cannot be overridden, so this method could never be called",
                selector.value
            ),
            "override `equals:` instead",
        );
    }
    if let Body::Primitive(span) = body
        && !(source.in_stdlib() && class.is_some_and(|class| class.native.is_some()))
    {
        source.error(*span, "`@primitive` is only for the standard library", "call Erlang with `(Erlang module) function: argument`, or use `native:` and `self delegate`");
    }
    let typed = class.is_some_and(|class| class.modifiers.typed);
    for Parameter { name, annotation: written } in parameters {
        annotation(source, written.as_ref(), typed.then_some(name), "parameter");
        if let Some(written) = written
            .as_ref()
            .filter(|written| matches!(&written.value, Type::Named(name, _) if name.name == "Self"))
        {
            source.error(
                written.span,
                "`Self` cannot be the type of a parameter",
                "a subclass would narrow it; name the class instead",
            );
        }
    }
    annotation(source, returns.as_ref(), typed.then_some(selector), "result of");
    let is_public = !modifiers.internal && class.is_some_and(|class| !class.modifiers.internal);
    if is_public && source.program.units[source.unit].kind != UnitKind::Tests {
        for written in
            parameters.iter().filter_map(|parameter| parameter.annotation.as_ref()).chain(returns)
        {
            leaks(source, written, &format!("the public signature of `{}`", selector.value));
        }
    }
}

fn initializer(source: &Source, Method { signature, body }: &Method, class: KnownClass) {
    let Body::Statements(statements) = body else { return };
    if signature.side != Side::Instance
        || signature.selector.value != "initialize"
        || class.kind() != Some(ClassKind::Actor)
    {
        return;
    }
    for statement in statements {
        if matches!(statement.as_send(), Some((Expr { kind: ExprKind::Super, .. }, "initialize"))) {
            let warning = Diagnostic::warning(
                "lint",
                statement.span,
                "`super initialize` runs the parent's `initialize` a second time",
            );
            source.report(
                warning
                    .help("remove it: an actor's ancestors are initialized first, automatically"),
            );
        }
    }
}
