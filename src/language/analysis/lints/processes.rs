//! Which blocks are sure to run in another process than the one that makes them.

use super::Context;
use crate::language::syntax::{Message, Node, NodeKind};

#[derive(Clone, Copy, PartialEq)]
pub enum Runner {
    Timer,
    Parallel,
}

impl Context<'_, '_> {
    /// The class that `block` is handed to, if that runs it in a process of its own.
    pub(super) fn runner_of(&self, block: Node<'_>) -> Option<Runner> {
        let mut around = block.ancestors().filter(|node| node.kind() != NodeKind::Parenthesised);
        let parent = around.next()?;
        let is_in_list = parent.kind() == NodeKind::List;
        let message = Message::cast(if is_in_list { around.next()? } else { parent })?;
        let (runner, class) = match (message.selector.as_str(), is_in_list) {
            ("after:do:" | "every:do:", false) => (Runner::Timer, "Timer"),
            ("all:" | "all:timeout:" | "any:", true) => (Runner::Parallel, "Parallel"),
            _ => return None,
        };
        self.is_standard(message.receiver()?, class).then_some(runner)
    }
}
