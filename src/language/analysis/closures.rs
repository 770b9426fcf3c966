//! How long a closure may be kept by the method that it is given to.

use crate::language::syntax::Selector;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Lifetime {
    /// Only until the send answers.
    #[default]
    Send,
    /// As long as a Stream that the send answers.
    Stream,
    Unknown,
}

/// The library's methods of these names run their blocks at once, and so does any class's that
/// keeps to their meaning.
const RUN_AT_ONCE: [&str; 24] = [
    "allSatisfy:",
    "anySatisfy:",
    "at:ifAbsent:",
    "count:",
    "detect:",
    "detect:ifNone:",
    "do:",
    "do:separatedBy:",
    "doWithKey:",
    "eachWithIndex:",
    "ensure:",
    "flatMap:",
    "groupBy:",
    "ifOk:ifError:",
    "inject:into:",
    "keysAndValuesDo:",
    "noneSatisfy:",
    "on:do:",
    "partition:",
    "should:raise:",
    "sort:",
    "timesRepeat:",
    "to:by:do:",
    "to:do:",
];

impl Lifetime {
    /// Of a block that is written as the receiver or an argument of `selector`.
    pub fn in_send(selector: &Selector) -> Self {
        match selector.as_str() {
            "collect:" | "select:" | "reject:" => Self::Stream,
            text if RUN_AT_ONCE.contains(&text) => Self::Send,
            _ => Self::Unknown,
        }
    }
}
