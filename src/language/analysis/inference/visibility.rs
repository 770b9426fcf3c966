//! Sends of another package's `internal` methods.

use super::super::SELF;
use super::Inference;
use crate::diagnostics::{Category, Severity};
use crate::language::Finding;
use crate::language::syntax::{Expr, Message, NodeKind, Special};
use crate::language::types::{Callee, Ty};

impl<'t> Inference<'t, '_, '_> {
    pub fn check_visibility(
        &mut self,
        receiver: Expr<'t>,
        callee: &Callee<'t>,
        message: &Message<'t>,
    ) {
        let (view, member) = (self.view, &callee.member);
        let (package, own) = (view.package(member.file.unit), view.own_package());
        if !member.method.modifiers.internal || package == own {
            return;
        }
        let text = format!(
            "`{}` is internal to package `{package}` and cannot be sent from `{own}`",
            message.selector
        );
        // Better inference must not stop a package from building.
        let is_plain = member.class.is_some_and(|it| it.file == member.file)
            && self.names_its_class(receiver, true);
        let finding = match is_plain {
            true => Finding::new(Severity::Error, text),
            false => Finding::warning(text).with_category(Category::Visibility),
        };
        let owner = member.class.map_or(package, |class| class.name());
        let place = member.place(view, &member.method.declaration);
        let finding = finding.at(message.span).with_declaration(place, "declared `internal` here");
        self.report(finding.with_help(format!("use the public methods of `{owner}`")));
    }

    /// Whether a name, an annotation or a constructor gives the class of `receiver`.
    fn names_its_class(&self, receiver: Expr<'t>, may_construct: bool) -> bool {
        if let Some((inner, message)) = receiver.as_send() {
            let constructs =
                matches!(self.type_of(inner), Ty::Class(_)) || message.selector.is(Special::Class);
            return may_construct && constructs && self.names_its_class(inner, false);
        }
        let local = receiver.as_variable().and_then(|name| self.variables.local(name));
        match local {
            Some(local) => local == SELF || self.variables.all[local].annotation.is_some(),
            None => matches!(
                receiver.inner().kind(),
                NodeKind::Super | NodeKind::ClassReference | NodeKind::FieldAccess
            ),
        }
    }
}
