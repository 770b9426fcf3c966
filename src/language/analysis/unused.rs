//! Variables and parameters that nothing reads, and statements that nothing reaches.

use super::variables::{Binder, Variable};
use super::{Checker, Owner, Variables};
use crate::diagnostics::Category;
use crate::language::Finding;
use crate::language::syntax::{Expr, Method, NodeKind, Special};

/// Sent to `self` as a method's whole body, these say that its code is elsewhere.
const STUBS: [&str; 2] = ["subclassResponsibility", "notImplemented"];

impl<'t> Checker<'t> {
    /// A block's parameters are spared, since its caller decides how many it has. So are the names
    /// in an arm's pattern, which say what it matches.
    pub fn unused_variables(
        &mut self,
        owner: Owner<'t>,
        method: Method<'t>,
        variables: &Variables<'t>,
    ) {
        let is_unused = |it: &&Variable| !it.is_read && !it.name.starts_with('_');
        for &Variable { name, binder, span, .. } in variables.all.iter().filter(is_unused) {
            let (message, help) = match binder {
                Binder::MethodParameter if !may_ignore_parameters(owner, method) => (
                    format!("unused parameter `{name}`"),
                    format!("use it, or name it `_{name}` to say that it is ignored"),
                ),
                Binder::Assignment if owner.declares(owner.side, name) => (
                    format!("unused variable `{name}`"),
                    format!("this is a new variable; the field is written `self.{name}`"),
                ),
                Binder::Assignment | Binder::Destructuring => (
                    format!("unused variable `{name}`"),
                    format!("use it or remove it, or name it `_{name}` to keep it"),
                ),
                _ => continue,
            };
            let warning = Finding::warning(message).at(span).with_help(help);
            self.report(warning.with_category(Category::Unused));
        }
    }

    pub fn unreachable_code(&mut self, statements: &[Expr<'t>]) {
        let Some((last, earlier)) = statements.split_last() else { return };
        let Some(exit) = earlier.iter().position(|it| it.is(NodeKind::Return)) else { return };
        self.report(
            Finding::warning("unreachable code")
                .at(statements[exit + 1].span().to(last.span()))
                .with_category(Category::Unused)
                .with_label(statements[exit].span(), "this leaves the method")
                .with_help("remove it, or move it before the `^`"),
        );
    }
}

/// Whether its code is elsewhere, or it overrides a method and so cannot choose its parameters.
fn may_ignore_parameters(owner: Owner<'_>, method: Method<'_>) -> bool {
    let is_stub = match method.statements()[..] {
        [] => true,
        [only] => only.as_send().is_some_and(|(receiver, message)| {
            let selector = message.selector;
            receiver.is_self()
                && (selector.is(Special::Delegate) || STUBS.contains(&selector.as_str()))
        }),
        _ => false,
    };
    is_stub
        || owner.class.is_none_or(|class| {
            let selector = method.signature().selector();
            !class.is_complete()
                || class
                    .superclass()
                    .is_some_and(|parent| parent.understands(owner.side, &selector))
        })
}
