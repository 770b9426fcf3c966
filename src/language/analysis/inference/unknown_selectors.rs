//! A message that its receiver has no method for.

use super::Inference;
use super::mismatches::listed;
use crate::diagnostics::Category;
use crate::diagnostics::suggest::closest;
use crate::language::index::KnownClass;
use crate::language::syntax::{Expr, ExprKind, Message, Selector, Side};
use crate::language::types::{Response, Standard, Ty};
use crate::language::{Finding, Location};

/// Longer code is not repeated in a suggestion.
const LONGEST_QUOTE: usize = 60;
/// Looking for a suggestion takes time, so it is done only for a file's first findings.
const MOST_EXPLAINED: usize = 100;

/// What other languages call the standard selectors.
const SYNONYMS: [(&[&str], &[&str]); 12] = [
    (&["length", "len", "count"], &["size"]),
    (&["map:"], &["collect:"]),
    (&["filter:"], &["select:"]),
    (&["each:", "forEach:"], &["do:"]),
    (&["find:"], &["detect:"]),
    (&["contains:", "has:"], &["includes:"]),
    (&["push:", "append:"], &["add:"]),
    (&["get:"], &["at:"]),
    (&["toString", "asString"], &["asString", "printString"]),
    (&["asUppercase", "toUpperCase", "upcase"], &["uppercase"]),
    (&["asLowercase", "toLowerCase", "downcase"], &["lowercase"]),
    (&["notEmpty"], &["isNotEmpty"]),
];

impl<'t> Inference<'t, '_, '_> {
    /// `lacking` are the members of `ty` that do not understand the message.
    pub fn unknown_selector(
        &mut self,
        receiver: Expr<'t>,
        ty: &Ty<'t>,
        lacking: &[Ty<'t>],
        message: &Message<'t>,
    ) {
        let selector = &message.selector;
        let finding = match (ty, lacking.len() == ty.members().len()) {
            (_, false) if ty.is_inferred_union() => return,
            (_, false) => {
                let help = match lacking.iter().all(Ty::is_nil) {
                    true => "deal with nil first, as with `ifNil: […]` or `ifNotNil: [:it | …]`",
                    false => "test it first, with `isKindOf:` or `match:`",
                };
                let text = format!(
                    "this may be {}, which does not understand `{selector}`",
                    listed(lacking, "or")
                );
                let finding = Finding::hint(text).with_help(help);
                let finding = finding.with_declaration(
                    self.annotation_of(receiver),
                    &format!("declared as `{ty}` here"),
                );
                return self.report(finding.at(message.span).with_category(Category::Dnu));
            }
            (Ty::Union(..), _) if !ty.is_inferred_union() => {
                Finding::warning(format!("no member of `{ty}` understands `{selector}`"))
            }
            (Ty::Class(class), _) => Finding::hint(format!(
                "the class `{}` does not understand `{selector}`",
                class.name()
            )),
            _ => Finding::hint(format!("`{ty}` does not understand `{selector}`")),
        };
        let mut finding = finding.at(message.span).with_category(Category::Dnu);
        let first = lacking.iter().find(|it| !it.is_nil()).unwrap_or(&lacking[0]);
        if self.file.findings.len() + self.findings.len() < MOST_EXPLAINED {
            let (help, place) = self.explain(first, message);
            finding = finding.with_help(help);
            finding =
                place.into_iter().fold(finding, |it, (place, text)| it.with_label(place, text));
        }
        self.report(finding);
    }

    /// Where the type of a variable or of one of this file's fields is written.
    pub fn annotation_of(&self, receiver: Expr<'t>) -> Option<Location> {
        if let ExprKind::Field(holder, name) = receiver.kind() {
            let (class, field) =
                self.owner.class.filter(|_| holder.is_self())?.field(self.owner.side, name.text)?;
            return self.view.place_in(class.file, &field.declaration);
        }
        let local = self.variables.local(receiver.as_variable()?)?;
        Some(self.variables.all[local].annotation?.span().into())
    }

    /// What to do, and the declaration that bears on it.
    fn explain(&self, ty: &Ty<'t>, message: &Message<'t>) -> (String, Option<(Location, String)>) {
        let selector = &message.selector;
        let (class, side) = match ty {
            Ty::Class(class) => (Some(*class), Side::Class),
            _ => (self.types.class_of(ty), Side::Instance),
        };
        let declared = |place: Option<Location>, name: &str| {
            Some((place?, format!("`{name}` is declared here")))
        };
        let other_side = if side == Side::Class { Side::Instance } else { Side::Class };
        if let Some(class) = class
            && let Some((owner, method)) = class.method(other_side, selector)
        {
            let help = match side {
                Side::Class => format!(
                    "`{selector}` is an instance method: send it to an instance of `{}`",
                    class.name()
                ),
                Side::Instance => {
                    format!("`{selector}` is a class method: send it to `{}`", class.name())
                }
            };
            return (help, declared(owner.place_of(method), selector.as_str()));
        }
        let meant = self.meant(ty, selector);
        let is_slip = meant.as_ref().is_some_and(|it| it.arity() == selector.arity());
        if let Some(help) = self.missing_parentheses(ty, message).filter(|_| !is_slip) {
            return (help, None);
        } else if let Some(meant) = meant
            && let Response::Found(callee) = self.types.respond(ty, &meant)
        {
            let place = callee.member.place(self.view, &callee.member.method.declaration);
            return (format!("did you mean `{meant}`?"), declared(place, meant.as_str()));
        }
        let narrow = "test it first, with `isKindOf:`, or assign it with `name :: Type := …`";
        let help = match class {
            Some(class) if side == Side::Instance && class.subclass_may_define(side, selector) => {
                format!("if it is of a subclass that does, {narrow}")
            }
            _ if ty.is(Standard::Result) => {
                "take the value out of the Result first, as with `unwrap` or `ifOk:ifError:`".into()
            }
            Some(class) if side == Side::Class && selector.as_str().starts_with("spawn") => {
                format!("only an actor is spawned: write `{} new`", class.name())
            }
            Some(class) if class.in_stdlib() => {
                format!("`Beamtalk help: {}` lists its methods", class.name())
            }
            Some(_) if side == Side::Class => {
                format!("define it with `class {selector} …`, or send it to an instance")
            }
            Some(class) => format!("define `{selector}` in `{}`", class.name()),
            None => format!("add `{selector}` to the protocol, or {narrow}"),
        };
        let place = match ty {
            Ty::Protocol(it, _) => {
                declared(self.view.place_of(it.definition()), &it.interface.name)
            }
            _ => class.and_then(|class| declared(class.place(), class.name())),
        };
        (help, place)
    }

    fn meant(&self, ty: &Ty<'t>, selector: &Selector) -> Option<Selector> {
        let all = self.selectors_of(ty);
        let synonyms = SYNONYMS.iter().filter(|(foreign, _)| foreign.contains(&selector.as_str()));
        let synonym =
            || synonyms.flat_map(|(_, own)| own.iter().copied()).find(|it| all.contains(it));
        let alike = || closest(selector.as_str(), all.iter().copied());
        synonym().or_else(alike).filter(|_| !selector.is_operator()).map(Selector::new)
    }

    fn selectors_of(&self, ty: &Ty<'t>) -> Vec<&'t str> {
        let of = |class: Option<KnownClass<'t>>, side| {
            class.into_iter().flat_map(move |it| it.selectors(side))
        };
        let own: Vec<_> = match ty {
            Ty::Class(class) => of(Some(*class), Side::Class).collect(),
            Ty::Protocol(protocol, _) => {
                let required = protocol.lineage().into_iter().flat_map(|it| it.interface.methods());
                required.map(|it| it.selector.as_str()).collect()
            }
            Ty::Parameter(_, Some(bound)) => self.selectors_of(bound),
            Ty::Intersection(parts) => parts.iter().flat_map(|it| self.selectors_of(it)).collect(),
            _ => Vec::new(),
        };
        let class = self.types.class_of(ty).or(self.types.class(Standard::Object));
        own.into_iter().chain(of(class, Side::Instance)).collect()
    }

    /// In `Console printLine: list at: 1`, the last keywords were meant for the argument.
    fn missing_parentheses(&self, ty: &Ty<'t>, message: &Message<'t>) -> Option<String> {
        let keywords: Vec<_> = message.selector.keywords().collect();
        let count = (1..keywords.len()).rev().find(|count| {
            let start = keywords[..*count].iter().copied().collect();
            matches!(self.types.respond(ty, &start), Response::Found(_))
        })?;
        let argument = message.arguments.get(count - 1)?.span().to(message.node.span());
        let written = Some(&self.file.tree.text()[argument.range()]);
        let written = written.filter(|it| it.len() <= LONGEST_QUOTE && !it.contains('\n'));
        Some(format!(
            "an argument that is a keyword message needs parentheses: `{} ({})`",
            keywords[count - 1],
            written.unwrap_or("…")
        ))
    }
}
