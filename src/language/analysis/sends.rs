//! Sends whose receiver's class is plain from the source: plain ones, cascades and casts alike.

use super::{Checker, Owner, Variables};
use crate::diagnostics::Category;
use crate::language::Finding;
use crate::language::index::{ClassKind, KnownClass};
use crate::language::syntax::{Expr, Message, NodeKind, Selector, Side, Special};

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

    fn class_of(
        &self,
        owner: Owner<'t>,
        variables: &Variables<'t>,
        receiver: Expr<'t>,
    ) -> Option<(KnownClass<'t>, Side)> {
        let view = self.view;
        Some(match receiver.inner().kind() {
            NodeKind::Super => (owner.class?.superclass()?, owner.side),
            NodeKind::Variable if receiver.is_self() => (owner.class?, owner.side),
            NodeKind::Variable => {
                let annotation = variables.annotation_of(receiver)?;
                (view.class(annotation.name()?)?, Side::Instance)
            }
            NodeKind::ClassReference => (view.class(&receiver.as_class()?.name)?, Side::Class),
            _ => {
                let (class, message) = receiver.as_send()?;
                let class = class.as_class().filter(|_| makes_instance(&message.selector))?;
                (view.class(&class.name)?, Side::Instance)
            }
        })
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
                .with_help(format!(
                    "define it with `class {selector} …`, or send it to an instance"
                ))
                .suggesting(selector.as_str(), class.selectors(Side::Class));
        self.report(match self.missing_parentheses(class, message) {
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
