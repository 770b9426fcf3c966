//! The Erlang modules that a program mentions: what each exports, with its `-spec`s as Beamtalk
//! types.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::facts::{Question, Topic, hash};
use super::{KnownClass, View};
use crate::language::syntax::{Expr, Message, Selector, Special, Type};

const GATEWAY: &str = "Erlang";

#[derive(Clone, Debug, Default, PartialEq, Hash, Serialize, Deserialize)]
pub struct ErlangInterface {
    pub functions: Vec<ErlangFunction>,
}

#[derive(Clone, Debug, PartialEq, Hash, Serialize, Deserialize)]
pub struct ErlangFunction {
    pub name: String,
    pub arity: usize,
    /// Empty if it has no `-spec`.
    pub clauses: Vec<ErlangClause>,
}

/// One clause of a `-spec`, as a caller in Beamtalk meets it, after the runtime's conversions. Its
/// types name only standard classes, `Never`, `Dynamic`, and variables of one capital letter.
#[derive(Clone, Debug, PartialEq, Hash, Serialize, Deserialize)]
pub struct ErlangClause {
    pub parameters: Vec<ErlangParameter>,
    pub result: Type,
}

#[derive(Clone, Debug, PartialEq, Hash, Serialize, Deserialize)]
pub struct ErlangParameter {
    /// As the `-spec` spells it, such as `List1`.
    pub name: Option<String>,
    pub accepts: Type,
}

/// A send that calls an Erlang function directly, with the message's arguments.
pub struct ErlangCall<'p> {
    pub module: Selector,
    pub function: String,
    /// A call may fit any of them. Empty if nothing is known.
    pub clauses: &'p [ErlangClause],
}

/// Each module under the question that asks for it, with a hash of the answer.
#[derive(Clone, Debug, Default)]
pub struct ErlangModules(BTreeMap<Question, (u64, Arc<ErlangInterface>)>);

impl ErlangModules {
    pub fn insert(&mut self, name: &str, interface: ErlangInterface) {
        self.0.insert(Topic::Erlang.about(name), (hash(&interface), interface.into()));
    }

    pub(super) fn answer(&self, question: Question) -> u64 {
        self.0.get(&question).map_or(0, |(answer, _)| *answer)
    }
}

impl<'p> View<'p> {
    /// `None` unless the send is like `Erlang lists reverse: items`.
    #[allow(dead_code, reason = "inference is its caller")]
    pub fn erlang_call(&self, receiver: Expr<'_>, message: &Message<'_>) -> Option<ErlangCall<'p>> {
        let Message { selector, arguments, .. } = message;
        if !is_function_name(selector) || selector.special().is_some_and(Special::affects_inlining)
        {
            return None;
        }
        let (module, name) = (self.erlang_module(receiver)?, selector.function());
        let known = self.program.erlang().0.get(&self.ask(Topic::Erlang.about(module.as_str())));
        let mut functions = known.into_iter().flat_map(|(_, interface)| &interface.functions);
        let function = functions.find(|it| it.name == name && it.arity == arguments.len());
        let clauses = function.map_or(&[][..], |function| &function.clauses);
        Some(ErlangCall { module, function: name.into(), clauses })
    }

    /// `lists`, for `Erlang lists`.
    pub fn erlang_module(&self, expression: Expr<'_>) -> Option<Selector> {
        let (receiver, Message { selector, .. }) = expression.as_send()?;
        let class = receiver.as_class().filter(|class| class.name.name == GATEWAY)?;
        let is_gateway = self.class(&class.name).is_some_and(KnownClass::in_stdlib);
        (is_gateway && is_function_name(&selector) && selector.arity() == 0).then_some(selector)
    }
}

/// False for what `Erlang` and its module proxies answer themselves, without calling a function.
pub fn is_function_name(selector: &Selector) -> bool {
    use Special::{Class, DisplayString, IsNil, NotNil, Perform, PrintString, RespondsTo};
    !selector.is_operator()
        && !matches!(
            selector.special(),
            Some(Class | IsNil | NotNil | PrintString | DisplayString | RespondsTo | Perform)
        )
}
