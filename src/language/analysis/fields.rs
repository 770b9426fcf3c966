//! The fields that a class declares, and each use of `self.field`.

use std::collections::HashMap;

use super::{Checker, Owner};
use crate::diagnostics::Category;
use crate::language::Finding;
use crate::language::index::{ClassKind, KnownClass};
use crate::language::syntax::{Class, Field, FieldKind, Name, Selector, Side};

impl<'t> Checker<'t> {
    pub fn fields(&mut self, class: Class<'t>, known: KnownClass<'t>) {
        let (mut seen, mut setters) = (HashMap::new(), HashMap::new());
        for field in class.fields() {
            let (kind, name) = (field.kind(), field.name());
            if let Some((message, help)) = misfit(kind, known) {
                self.error(field.keyword(), message, help);
            }
            self.lateness(field, known);
            let setter = Selector::setter_of(name.text);
            if let Some(first) = seen.insert((kind.side(), name.text), name.span) {
                let error =
                    Finding::error(format!("`{}` is declared twice", name.text)).at(name.span);
                let error = error.with_label(first, "first declared here");
                self.report(error.with_help("remove or rename one of them"));
            } else if kind == FieldKind::Field
                && let Some(other) = setters.insert(setter.clone(), name)
            {
                let message =
                    format!("both `{}` and `{}` make the setter `{setter}`", other.text, name.text);
                let error =
                    Finding::error(message).at(name.span).with_label(other.span, "the other field");
                self.report(error.with_help("rename one of them"));
            }
            self.annotation(
                field.annotation(),
                known.header.modifiers.typed.then_some(name),
                "field",
            );
        }
    }

    fn lateness(&mut self, field: Field<'t>, class: KnownClass<'t>) {
        let (Name { text, span }, kind) = (field.name(), field.kind());
        let inherited = class.superclass().and_then(|parent| parent.field(kind.side(), text));
        if let Some((owner, other)) = inherited.filter(|(_, it)| it.is_late != field.is_late()) {
            let state = if other.is_late { "is" } else { "is not" };
            let error = Finding::error(format!("`{text}` {state} `late` in `{}`", owner.name()));
            let place = self.view.place_in(owner.file, &other.declaration);
            let error = error.at(span).with_declaration(place, "the inherited field");
            return self.report(error.with_help("declare both alike, or rename this one"));
        }
        let (span, message, help) = match (field.annotation(), field.default()) {
            _ if !field.is_late() => return,
            _ if kind != FieldKind::State => (
                field.keyword(),
                "only an actor's `state:` can be `late`",
                "remove `late`, and give the field a default",
            ),
            (_, Some(default)) => (
                default.span(),
                "a `late` field cannot have a default",
                "remove the default, or remove `late`",
            ),
            (None, _) => (span, "a `late` field needs a type", "write `late state: name :: Type`"),
            (Some(written), _) if self.view.admits_nil(&written.to_type()) => (
                written.span(),
                "the type of a `late` field cannot admit nil",
                "name a type without nil, or remove `late` and let nil mean unset",
            ),
            _ => return,
        };
        self.error(span, message, help);
    }

    pub fn field_use(&mut self, owner: Owner<'t>, Name { text, span }: Name<'_>) {
        if owner.protocol.is_some() {
            let help = format!("require a method such as `{text}`, and send it: `self {text}`");
            return self.error(span, "a protocol's methods cannot use fields", help);
        }
        let Some(class) = owner.class.filter(|class| class.is_complete()) else { return };
        if owner.declares(owner.side, text) || owner.declares(Side::Class, text) {
            return;
        }
        // A native class's fields may come from its Erlang, and a test's from its `setUp`.
        let may_have_others = owner.is_test
            || self.view.in_stdlib()
            || class.lineage().any(|class| class.header.native.is_some() && !class.in_stdlib());
        if owner.side == Side::Class && owner.declares(Side::Instance, text) {
            self.error(
                span,
                format!(
                    "`{text}` belongs to each instance of `{}`, not to the class",
                    class.name()
                ),
                "class methods see only `classState:`; make an instance and send it a message",
            );
        } else if !may_have_others && !self.cut_off.contains(&span.end) {
            let keyword = match (owner.side, owner.kind) {
                (Side::Class, _) => "classState:",
                (_, ClassKind::Actor) => "state:",
                _ => "field:",
            };
            let warning = Finding::warning(format!("`{}` has no field `{text}`", class.name()))
                .at(span)
                .with_category(Category::Dnu)
                .with_help(format!("declare it with `{keyword} {text} = …`"));
            self.report(warning.suggesting(text, class.fields(owner.side)));
        }
    }

    pub fn field_assignment(&mut self, owner: Owner<'t>, Name { text, span }: Name<'_>) {
        if owner.side_of_field(text) == Side::Instance
            && owner.kind != ClassKind::Actor
            && !owner.is_test
            && owner.protocol.is_none()
        {
            let help = format!(
                "a Value never changes: answer a copy with `self {} …`, or make this class an Actor",
                Selector::setter_of(text)
            );
            self.error(span, format!("cannot assign to slot `{text}`"), help);
        }
    }
}

/// Why `class` cannot have a field of this kind, and what to do.
fn misfit(field: FieldKind, class: KnownClass<'_>) -> Option<(&'static str, &'static str)> {
    // A subclass's instances are its ancestor's Erlang server too.
    let mut below_actor = class.lineage().take_while(|class| !class.is_standard("Actor"));
    Some(match (field, class.kind()?) {
        (FieldKind::State, ClassKind::Value) => (
            "use `field:` for a Value's data, not `state:`",
            "a Value never changes; for data that does, subclass `Actor`",
        ),
        (FieldKind::Field, ClassKind::Actor) => (
            "use `state:` for an Actor's data, not `field:`",
            "for data that never changes, subclass `Value`",
        ),
        (FieldKind::State, ClassKind::Actor)
            if below_actor.any(|it| it.header.native.is_some()) =>
        {
            ("a native actor cannot declare state", "its state lives in its Erlang module")
        }
        (FieldKind::Field | FieldKind::State, ClassKind::Object) => (
            "an Object subclass cannot have instance data",
            "use `Value subclass:` with `field:` for immutable data, or `Actor subclass:` with \
             `state:` for mutable state",
        ),
        _ => return None,
    })
}
