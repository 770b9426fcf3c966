//! Sends whose receiver's class is plain from the source: plain ones, cascades and casts alike.

use super::{Checker, Owner, Variables};
use crate::diagnostics::Category;
use crate::language::Finding;
use crate::language::index::{ClassKind, KnownClass, Origin};
use crate::language::syntax::{Expr, ExprKind, Message, NodeKind, Selector, Side, Special, Type};

/// Longer code is not repeated in a suggestion.
const LONGEST_QUOTE: usize = 60;

impl<'t> Checker<'t> {
    pub fn send(&mut self, owner: Owner<'t>, variables: &Variables<'t>, message: &Message<'t>) {
        let Some(receiver) = message.receiver() else { return };
        let Some((class, side)) = self.class_of(owner, variables, receiver) else { return };
        self.visibility(class, side, message);
        if receiver.is(NodeKind::ClassReference) {
            self.understanding(class, message);
            self.instantiation(class, message);
        }
    }

    /// The class of `receiver`, where a name, an annotation or a constructor gives it.
    fn class_of(
        &self,
        owner: Owner<'t>,
        variables: &Variables<'t>,
        receiver: Expr<'t>,
    ) -> Option<(KnownClass<'t>, Side)> {
        let Some((inner, message)) = receiver.as_send() else {
            return self.declared_class(owner, variables, receiver);
        };
        let (class, side) = self.declared_class(owner, variables, inner)?;
        let class = if inner.is(NodeKind::Super) { owner.class? } else { class };
        let selector = &message.selector;
        let constructs =
            || class.method(side, selector).is_some_and(|(_, it)| it.origin == Origin::Constructor);
        match side {
            Side::Instance => selector.is(Special::Class).then_some((class, Side::Class)),
            Side::Class => {
                (makes_instance(selector) || constructs()).then_some((class, Side::Instance))
            }
        }
    }

    fn declared_class(
        &self,
        owner: Owner<'t>,
        variables: &Variables<'t>,
        receiver: Expr<'t>,
    ) -> Option<(KnownClass<'t>, Side)> {
        let annotation = match receiver.inner().kind() {
            NodeKind::Super => return Some((owner.class?.superclass()?, owner.side)),
            NodeKind::Variable if receiver.is_self() => return Some((owner.class?, owner.side)),
            NodeKind::ClassReference => {
                return Some((self.view.class(&receiver.as_class()?.name)?, Side::Class));
            }
            NodeKind::FieldAccess => {
                let ExprKind::Field(holder, name) = receiver.kind() else { return None };
                let fields =
                    &owner.class.filter(|_| holder.is_self() && owner.is_own_class)?.header.fields;
                fields.iter().find(|field| field.name == name.text)?.annotation.clone()?
            }
            _ => variables.annotation_of(receiver)?,
        };
        match annotation {
            Type::Named(name, _) => Some((self.view.class(&name)?, Side::Instance)),
            Type::Metaclass(name) => Some((self.view.class(&name)?, Side::Class)),
            _ => None,
        }
    }

    fn visibility(&mut self, class: KnownClass<'t>, side: Side, message: &Message<'t>) {
        let (selector, own) = (&message.selector, self.view.own_package());
        if let Some((definer, method)) = class.method(side, selector)
            && method.modifiers.internal
            && definer.package() != own
        {
            let package = definer.package();
            let error = Finding::error(format!(
                "`{selector}` is internal to package `{package}` and cannot be sent from `{own}`"
            ));
            let error = error
                .at(message.span)
                .with_declaration(definer.place_of(method), "declared `internal` here");
            self.report(error.with_help(format!("use the public methods of `{}`", definer.name())));
        }
    }

    fn understanding(&mut self, class: KnownClass<'t>, message: &Message<'t>) {
        let selector = &message.selector;
        if !selector.as_str().starts_with(char::is_alphabetic)
            || selector.is(Special::AsType)
            || self.cut_off.contains(&message.node.span().end)
            || class.may_understand(Side::Class, selector)
            || class.descends_from("Erlang")
        {
            return;
        }
        let hint =
            Finding::hint(format!("the class `{}` does not understand `{selector}`", class.name()))
                .at(message.span)
                .with_category(Category::Dnu)
                .with_help(match class.in_stdlib() {
                    true => format!("`Beamtalk help: {}` lists its methods", class.name()),
                    false => {
                        format!("define it with `class {selector} …`, or send it to an instance")
                    }
                })
                .suggesting(selector.as_str(), class.selectors(Side::Class));
        let of_instances = class.method(Side::Instance, selector).map(|_| {
            format!(
                "`{selector}` is an instance method: send it to an instance of `{}`",
                class.name()
            )
        });
        self.report(match of_instances.or_else(|| self.missing_parentheses(class, message)) {
            Some(help) => hint.with_help(help),
            None => hint,
        });
    }

    /// In `Console printLine: list at: 1`, the last keywords were meant for the argument.
    fn missing_parentheses(&self, class: KnownClass<'t>, message: &Message<'t>) -> Option<String> {
        let keywords: Vec<_> = message.selector.keywords().collect();
        let count = (1..keywords.len()).rev().find(|count| {
            class.understands(Side::Class, &keywords[..*count].iter().copied().collect())
        })?;
        let argument = message.arguments.get(count - 1)?.span().to(message.node.span());
        let written = Some(&self.tree.text()[argument.range()]);
        let written = written.filter(|it| it.len() <= LONGEST_QUOTE && !it.contains('\n'));
        Some(format!(
            "an argument that is a keyword message needs parentheses: `{} ({})`",
            keywords[count - 1],
            written.unwrap_or("…")
        ))
    }

    fn instantiation(&mut self, class: KnownClass<'t>, message: &Message<'t>) {
        let selector = &message.selector;
        let is_standard = |(definer, _): (KnownClass, _)| {
            ["Object", "Value", "Actor"].iter().any(|name| definer.is_standard(name))
        };
        if !makes_instance(selector)
            || class.in_stdlib()
            || !class.method(Side::Class, selector).is_some_and(is_standard)
        {
            return;
        }
        let (name, is_new) =
            (class.name(), selector.is(Special::New) || selector.is(Special::NewWith));
        let error = if is_new && class.kind() == Some(ClassKind::Actor) {
            Finding::error(format!(
                "`{name}` is an actor, which is started with `spawn`, not `new`"
            ))
            .with_category(Category::ActorNew)
            .with_help(format!("write `{name} spawn`, or `{name} spawnWith: #{{…}}`"))
        } else if class.header.modifiers.is_abstract {
            Finding::error(format!("`{name}` is abstract and cannot be instantiated"))
                .with_category(Category::Inheritance)
                .with_help("make an instance of one of its subclasses")
        } else if is_new
            && class.header.native.is_some()
            && class.fields(Side::Instance).next().is_none()
        {
            let constructors =
                class.own_methods(Side::Class).map(|it| format!("`{name} {}`", it.selector));
            let constructors = Vec::from_iter(constructors).join(", ");
            Finding::error(format!(
                "`{name}` cannot be made with `new`: its instances live in its Erlang module"
            ))
            .with_category(Category::Type)
            .with_help(match constructors.is_empty() {
                true => "give it a class method that makes one".into(),
                false => format!("use one of {constructors}"),
            })
        } else {
            return;
        };
        self.report(error.at(message.span));
    }
}

fn makes_instance(selector: &Selector) -> bool {
    use Special::{New, NewWith, Spawn, SpawnWith};
    matches!(selector.special(), Some(New | NewWith | Spawn | SpawnWith))
}
