//! Which sends are control flow that the compiler inlines. Variable resolution and code generation
//! both ask here, so they agree on which blocks become real closures.

use std::ops::RangeInclusive;

use crate::language::index::View;
use crate::language::syntax::{Block, Expr, Message, NodeKind, Special};

#[derive(Clone, Copy)]
pub enum Control<'t> {
    /// A missing block answers the receiver.
    IfBoolean {
        when_true: Option<Block<'t>>,
        when_false: Option<Block<'t>>,
    },
    IfNil {
        when_nil: Option<Block<'t>>,
        otherwise: Option<Block<'t>>,
    },
    While {
        condition: Block<'t>,
        continues_on: bool,
        body: Block<'t>,
    },
    Repeat(Block<'t>),
    /// `timesRepeat:`, `to:do:` and `to:by:do:`. The arguments before the block are the bounds.
    Count(Block<'t>),
    /// `do:`. It is inlined, for a List, only if the block assigns outside itself or has a `^`. Any
    /// other block resolves the same whether or not it is a closure.
    Each(Block<'t>),
    /// A literal block sent `value`, with or without arguments.
    Evaluate(Block<'t>),
}

/// `expression` as a literal block, if it takes one of these numbers of arguments.
fn block(expression: Expr<'_>, arities: RangeInclusive<usize>) -> Option<Block<'_>> {
    expression.as_block().filter(|block| arities.contains(&block.arity()))
}

fn may_be_list(receiver: Expr<'_>) -> bool {
    use NodeKind::{Array, ClassReference, Dictionary, Literal};
    !receiver.is_self()
        && !matches!(receiver.inner().kind(), Array | ClassReference | Dictionary | Literal)
}

impl<'t> Control<'t> {
    pub fn of(receiver: Expr<'t>, message: &Message<'t>, view: &View<'_>) -> Option<Self> {
        let Message { selector, arguments, .. } = message;
        if selector.evaluates_block() {
            return block(receiver, arguments.len()..=arguments.len()).map(Self::Evaluate);
        }
        let special = selector.special().filter(|_| !receiver.is(NodeKind::Super))?;
        let thunk = |index: usize| block(*arguments.get(index)?, 0..=0);
        let taker = |index: usize| block(*arguments.get(index)?, 0..=1);
        let boolean = |when_true, when_false| Self::IfBoolean { when_true, when_false };
        let nil = |when_nil, otherwise| Self::IfNil { when_nil, otherwise };
        Some(match special {
            _ if special.is_nil_branch() && view.is_overridden(selector) => return None,
            Special::IfTrue | Special::And => boolean(Some(thunk(0)?), None),
            Special::IfFalse | Special::Or => boolean(None, Some(thunk(0)?)),
            Special::IfTrueIfFalse => boolean(Some(thunk(0)?), Some(thunk(1)?)),
            Special::IfFalseIfTrue => boolean(Some(thunk(1)?), Some(thunk(0)?)),
            Special::IfNil => nil(Some(thunk(0)?), None),
            Special::IfNotNil => nil(None, Some(taker(0)?)),
            Special::IfNilIfNotNil => nil(Some(thunk(0)?), Some(taker(1)?)),
            Special::IfNotNilIfNil => nil(Some(thunk(1)?), Some(taker(0)?)),
            Special::WhileTrue | Special::WhileFalse => Self::While {
                condition: block(receiver, 0..=0)?,
                continues_on: special == Special::WhileTrue,
                body: thunk(0)?,
            },
            Special::Repeat => Self::Repeat(block(receiver, 0..=0)?),
            Special::Do if may_be_list(receiver) && !view.is_extended(selector) => {
                Self::Each(block(*arguments.first()?, 1..=1)?)
            }
            Special::TimesRepeat => Self::Count(thunk(0)?),
            Special::ToDo | Special::ToByDo => Self::Count(block(*arguments.last()?, 1..=1)?),
            _ => return None,
        })
    }

    /// The blocks that run in place.
    pub fn blocks(self) -> impl Iterator<Item = Block<'t>> {
        let blocks = match self {
            Self::IfBoolean { when_true: first, when_false: second }
            | Self::IfNil { when_nil: first, otherwise: second } => [first, second],
            Self::While { condition, body, .. } => [Some(condition), Some(body)],
            Self::Repeat(body) | Self::Each(body) | Self::Count(body) | Self::Evaluate(body) => {
                [Some(body), None]
            }
        };
        blocks.into_iter().flatten()
    }
}
