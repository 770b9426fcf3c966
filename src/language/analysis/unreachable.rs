//! Statements that follow one that always leaves the method.

use super::{Checker, Control};
use crate::diagnostics::Category;
use crate::language::Finding;
use crate::language::syntax::{Block, Expr, NodeKind};

impl<'t> Checker<'t> {
    pub fn unreachable_code(&mut self, statements: &[Expr<'t>]) {
        let Some((last, earlier)) = statements.split_last() else { return };
        let Some(exit) = earlier.iter().position(|it| self.always_returns(*it)) else { return };
        self.report(
            Finding::warning("unreachable code")
                .at(statements[exit + 1].span().to(last.span()))
                .with_category(Category::Unused)
                .with_label(statements[exit].span(), "this always leaves the method")
                .with_help("remove it, or move it before the `^`"),
        );
    }

    fn always_returns(&self, statement: Expr<'t>) -> bool {
        let Some((receiver, message)) = statement.as_send() else {
            return statement.is(NodeKind::Return);
        };
        let returns =
            |block: Block<'t>| block.statements().into_iter().any(|it| self.always_returns(it));
        match Control::of(receiver, &message, self.view) {
            Some(
                Control::IfBoolean { when_true: Some(first), when_false: Some(second) }
                | Control::IfNil { when_nil: Some(first), otherwise: Some(second) },
            ) => returns(first) && returns(second) && !self.view.is_overridden(&message.selector),
            _ => false,
        }
    }
}
