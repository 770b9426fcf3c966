//! Sends whose receiver's class is plain from the source.

use crate::language::Diagnostic;
use crate::language::hierarchy::{ClassKind, KnownClass};
use crate::language::resolve::Resolution;
use crate::language::source::Source;
use crate::language::syntax::ast::*;

pub fn send(source: &Source, names: &Resolution, receiver: &Expr, selector: &Name) {
    let Some((class, side)) = class_of(source, names, receiver) else { return };
    if let Some((owner, method)) = class.method(side, &selector.value)
        && method.internal
        && owner.package() != source.package()
    {
        let message = format!(
            "`{}` is internal to package `{}` and cannot be sent from `{}`",
            selector.value,
            owner.package(),
            source.package()
        );
        source.error(
            selector.span,
            message,
            format!("use the public methods of `{}`", class.name()),
        );
    }
    if side == Side::Instance {
        return;
    }
    if !class.may_understand(source.unit, side, &selector.value)
        && selector.value.starts_with(char::is_alphabetic)
        && !class.descends_from("Erlang")
    {
        let hint = Diagnostic::hint(
            "dnu",
            selector.span,
            format!("the class `{}` does not understand `{}`", class.name(), selector.value),
        );
        source.report(
            hint.help(format!(
                "define it with `class {} …`, or send it to an instance",
                selector.value
            ))
            .suggest(&selector.value, class.selectors(side)),
        );
    }
    instantiation(source, class, selector);
}

fn class_of<'a>(
    source: &Source<'a>,
    names: &Resolution,
    receiver: &Expr,
) -> Option<(KnownClass<'a>, Side)> {
    let (name, side) = match &receiver.kind {
        ExprKind::Class(name) => (name, Side::Class),
        ExprKind::Variable(_) => match names.variables[names.local(receiver.span)?].annotation? {
            Type::Named(name, _) => (name, Side::Instance),
            _ => return None,
        },
        _ => match receiver.as_send()? {
            (Expr { kind: ExprKind::Class(name), .. }, "new" | "new:" | "spawn" | "spawnWith:") => {
                (name, Side::Instance)
            }
            _ => return None,
        },
    };
    Some((source.class(name)?, side))
}

fn instantiation(source: &Source, class: KnownClass, selector: &Name) {
    let is_new = matches!(selector.value.as_str(), "new" | "new:");
    let is_standard = class.method(Side::Class, &selector.value).is_some_and(|(owner, _)| {
        matches!(owner.name(), "Object" | "Value" | "Actor") && owner.in_stdlib()
    });
    if !is_standard
        || !is_new && !matches!(selector.value.as_str(), "spawn" | "spawnWith:")
        || class.in_stdlib()
    {
        return;
    }
    let name = class.name();
    let (category, message, help) = if is_new && class.kind() == Some(ClassKind::Actor) {
        (
            "actor-new",
            format!("`{name}` is an actor, which is started with `spawn`, not `new`"),
            format!("write `{name} spawn`, or `{name} spawnWith: #{{…}}`"),
        )
    } else if class.interface.is_abstract {
        (
            "inheritance",
            format!("`{name}` is abstract and cannot be instantiated"),
            "make an instance of one of its subclasses".into(),
        )
    } else if is_new
        && class.interface.native.is_some()
        && class.fields(Side::Instance).next().is_none()
    {
        let constructors: Vec<_> = class
            .interface
            .class_methods
            .iter()
            .map(|method| format!("`{name} {}`", method.selector))
            .collect();
        let help = if constructors.is_empty() {
            "give it a class method that makes one".into()
        } else {
            format!("use one of {}", constructors.join(", "))
        };
        (
            "type",
            format!("`{name}` cannot be made with `new`: its instances live in its Erlang module"),
            help,
        )
    } else {
        return;
    };
    source.report(Diagnostic::error(selector.span, message).category(category).help(help));
}
