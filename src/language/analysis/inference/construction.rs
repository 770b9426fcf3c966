//! Standard methods that the receiver has, but refuses: most of them make an instance.

use super::Inference;
use super::conditions::symbol;
use crate::diagnostics::{Category, Severity};
use crate::language::Finding;
use crate::language::index::{ClassKind, KnownClass};
use crate::language::syntax::{Expr, ExprKind, Message, NodeKind, Side};
use crate::language::types::{Callee, Standard, Ty};

impl<'t> Inference<'t, '_, '_> {
    pub fn check_construction(
        &mut self,
        receiver: Expr<'t>,
        callee: &Callee<'t>,
        message: &Message<'t>,
    ) {
        let bases = [Standard::Object, Standard::Value, Standard::Actor];
        if !bases.into_iter().any(|base| callee.member.is_of(base)) {
            return;
        }
        match (self.type_of(receiver), message.selector.as_str()) {
            // A receiver that is not the class's name may be a subclass.
            (
                Ty::Class(class),
                selector @ ("new" | "new:" | "spawn" | "spawnWith:" | "spawnWith:as:"),
            ) if receiver.is(NodeKind::ClassReference) => {
                self.instantiation(class, selector, message);
                self.initial_fields(class, message);
            }
            (Ty::Instance(class, ..), "fieldAt:put:") if class.kind() == Some(ClassKind::Value) => {
                let warning = Finding::warning(format!(
                    "`{}` never changes, so `fieldAt:put:` fails",
                    class.name()
                ));
                let warning = warning.at(message.span).with_category(Category::Type);
                self.report(warning.with_help("make a changed copy, with a `with…:` message"));
            }
            _ => {}
        }
    }

    fn instantiation(&mut self, class: KnownClass<'t>, selector: &str, message: &Message<'t>) {
        let (name, is_new) = (class.name(), selector.starts_with("new"));
        let is_base =
            [Standard::Object, Standard::Value, Standard::TestCase].iter().any(|it| it.is(class));
        let (category, text, help) = if is_new && class.kind() == Some(ClassKind::Actor) {
            (
                Category::ActorNew,
                format!("`{name}` is an actor, which is started with `spawn`, not `new`"),
                format!("write `{name} spawn`, or `{name} spawnWith: #{{…}}`"),
            )
        } else if class.header.modifiers.is_abstract {
            (
                Category::Inheritance,
                format!("`{name}` is abstract and cannot be instantiated"),
                "make an instance of one of its subclasses".into(),
            )
        } else if is_new
            && !is_base
            && class.header.native.is_some()
            && class.fields(Side::Instance).next().is_none()
        {
            let makers = class.own_methods(Side::Class).filter(|it| it.selector.as_str() != "new:");
            let makers =
                Vec::from_iter(makers.map(|it| format!("`{name} {}`", it.selector))).join(", ");
            (
                Category::Type,
                format!(
                    "`{name}` cannot be made with `new`: its instances live in its Erlang module"
                ),
                match (makers.is_empty(), class.in_stdlib()) {
                    (true, true) => {
                        format!("`Beamtalk help: {name}` says where its instances come from")
                    }
                    (true, false) => "give it a class method that makes one".into(),
                    (false, _) => format!("use one of {makers}"),
                },
            )
        } else {
            return;
        };
        // Released versions built these, and left the error to run time.
        let is_soft = class.in_stdlib() || selector == "spawnWith:as:";
        let finding = Finding::new(if is_soft { Severity::Warning } else { Severity::Error }, text);
        self.report(finding.at(message.span).with_category(category).with_help(help));
    }

    /// The keys and values of `spawnWith: #{…}` and `new: #{…}`.
    fn initial_fields(&mut self, class: KnownClass<'t>, message: &Message<'t>) {
        let Some(ExprKind::Dictionary(entries)) = message.arguments.first().map(|it| it.kind())
        else {
            return;
        };
        let is_native = class.lineage().any(|it| it.header.native.is_some() && !it.in_stdlib());
        if is_native || class.in_stdlib() || !class.is_complete() {
            return;
        }
        for (key, value) in entries {
            let word = key.as_variable().filter(|name| self.variables.local(*name).is_none());
            let Some(name) = symbol(key).or(word.map(|name| name.text.into())) else { continue };
            if let Some((declared, target)) =
                self.field_of(&Ty::bare(class), class, Side::Instance, &name)
            {
                self.check_value(value, &declared, &target);
            } else if class.field(Side::Instance, &name).is_none() {
                let warning = Finding::warning(format!("`{}` has no field `{name}`", class.name()))
                    .at(key.span())
                    .with_category(Category::Type)
                    .with_declaration(class.place(), "the class is declared here")
                    .with_help("remove the key, or declare the field");
                self.report(warning.suggesting(&name, class.fields(Side::Instance)));
            }
        }
    }
}
