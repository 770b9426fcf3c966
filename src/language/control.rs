//! Which sends are control flow that the compiler inlines. Variable resolution and lowering both
//! ask here, so they agree on which blocks become real closures.

use super::program::Facts;
use super::syntax::ast::{Block, Expr, ExprKind, Message};

/// Selectors whose definition in a user's class changes how sends are inlined.
pub const OVERRIDABLE: &[&str] = &[
    "ifTrue:",
    "ifFalse:",
    "ifTrue:ifFalse:",
    "ifFalse:ifTrue:",
    "and:",
    "or:",
    "ifNil:",
    "ifNotNil:",
    "ifNil:ifNotNil:",
    "ifNotNil:ifNil:",
    "isNil",
    "notNil",
    "timesRepeat:",
    "to:do:",
    "to:by:do:",
    "doesNotUnderstand:args:",
];

pub enum Control<'a> {
    /// A missing block answers the receiver.
    IfBoolean {
        when_true: Option<&'a Block>,
        when_false: Option<&'a Block>,
    },
    IfNil {
        when_nil: Option<&'a Block>,
        otherwise: Option<&'a Block>,
    },
    While {
        condition: &'a Block,
        continues_on: bool,
        body: &'a Block,
    },
    Repeat(&'a Block),
    /// `timesRepeat:`, `to:do:` and `to:by:do:`; `bounds` are the arguments before the block.
    Count {
        bounds: &'a [Expr],
        body: &'a Block,
    },
    /// `do:`. It is inlined, for a List, only if the block assigns outside itself or has a `^`. Any
    /// other block resolves the same whether or not it is a closure.
    Each(&'a Block),
    /// A literal block sent `value`, with or without arguments.
    Evaluate(&'a Block),
}

/// `expr` as a literal block, if it takes one of these numbers of arguments.
fn block(expr: &Expr, arities: std::ops::RangeInclusive<usize>) -> Option<&Block> {
    match &expr.kind {
        ExprKind::Block(block) if arities.contains(&block.parameters.len()) => Some(block),
        _ => None,
    }
}

fn may_be_list(receiver: &Expr) -> bool {
    use ExprKind::{Array, Class, Dictionary, Literal};
    !receiver.is_self()
        && !matches!(receiver.kind, Array(_) | Class(_) | Dictionary(_) | Literal(_))
}

pub fn is_evaluation(selector: &str) -> bool {
    selector == "value" || selector.split_inclusive(':').all(|keyword| keyword == "value:")
}

impl<'a> Control<'a> {
    pub fn of(receiver: &'a Expr, message: &'a Message, facts: &Facts) -> Option<Self> {
        let selector = message.selector.value.as_str();
        let arguments = &message.arguments[..];
        let thunk = |index: usize| block(&arguments[index], 0..=0);
        let taker = |index: usize| block(&arguments[index], 0..=1);
        if matches!(receiver.kind, ExprKind::Super)
            || selector.contains("Nil:") && facts.overridden.contains(selector)
        {
            return None;
        }
        Some(match selector {
            "ifTrue:" | "and:" => Self::IfBoolean { when_true: Some(thunk(0)?), when_false: None },
            "ifFalse:" | "or:" => Self::IfBoolean { when_true: None, when_false: Some(thunk(0)?) },
            "ifTrue:ifFalse:" => {
                Self::IfBoolean { when_true: Some(thunk(0)?), when_false: Some(thunk(1)?) }
            }
            "ifFalse:ifTrue:" => {
                Self::IfBoolean { when_true: Some(thunk(1)?), when_false: Some(thunk(0)?) }
            }
            "ifNil:" => Self::IfNil { when_nil: Some(thunk(0)?), otherwise: None },
            "ifNotNil:" => Self::IfNil { when_nil: None, otherwise: Some(taker(0)?) },
            "ifNil:ifNotNil:" => {
                Self::IfNil { when_nil: Some(thunk(0)?), otherwise: Some(taker(1)?) }
            }
            "ifNotNil:ifNil:" => {
                Self::IfNil { when_nil: Some(thunk(1)?), otherwise: Some(taker(0)?) }
            }
            "whileTrue:" | "whileFalse:" => Self::While {
                condition: block(receiver, 0..=0)?,
                continues_on: selector == "whileTrue:",
                body: thunk(0)?,
            },
            "repeat" => Self::Repeat(block(receiver, 0..=0)?),
            "do:" if may_be_list(receiver) && !facts.extended.contains(selector) => {
                Self::Each(block(&arguments[0], 1..=1)?)
            }
            "timesRepeat:" => Self::Count { bounds: &[], body: thunk(0)? },
            "to:do:" | "to:by:do:" => {
                let (body, bounds) = arguments.split_last()?;
                Self::Count { bounds, body: block(body, 1..=1)? }
            }
            _ if is_evaluation(selector) => {
                Self::Evaluate(block(receiver, arguments.len()..=arguments.len())?)
            }
            _ => return None,
        })
    }

    /// The blocks that run in place.
    pub fn blocks(&self) -> impl Iterator<Item = &'a Block> + use<'a> {
        let blocks = match *self {
            Self::IfBoolean { when_true: first, when_false: second }
            | Self::IfNil { when_nil: first, otherwise: second } => [first, second],
            Self::While { condition, body, .. } => [Some(condition), Some(body)],
            Self::Repeat(body)
            | Self::Each(body)
            | Self::Count { body, .. }
            | Self::Evaluate(body) => [Some(body), None],
        };
        blocks.into_iter().flatten()
    }
}
