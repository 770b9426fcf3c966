//! The arguments and the result of an Erlang function, from its `-spec`.

use super::Inference;
use super::calls::{Call, Callable};
use crate::language::index::erlang::{ErlangCall, ErlangClause};
use crate::language::syntax::Message;
use crate::language::types::{Bindings, Evidence, Fit, MethodType, Reason, Scope, Ty};

impl<'t> Inference<'t, '_, '_> {
    pub fn erlang_call(&mut self, call: &ErlangCall<'t>, message: &Message<'t>) -> Ty<'t> {
        self.plain_arguments(message);
        let mut clauses: Vec<_> = call.clauses.iter().map(|it| self.clause(it)).collect();
        if clauses.len() > 1 && clauses.iter().any(|it| self.accepts(it, message)) {
            clauses.retain(|it| self.accepts(it, message));
        }
        let either =
            |one: Option<Ty<'t>>, other| Some(self.types.union([one?, other?], Evidence::Inferred));
        let merged = clauses.into_iter().reduce(|one, other| MethodType {
            parameters: one
                .parameters
                .into_iter()
                .zip(other.parameters)
                .map(|(a, b)| either(a, b))
                .collect(),
            result: either(one.result, other.result),
        });
        let Some(types) = merged else {
            self.call(Call::unknown(), message);
            return Ty::Dynamic(if call.is_known { Reason::UntypedFfi } else { Reason::Unknown });
        };
        let name = format!("{}:{}/{}", call.module, call.function, message.arguments.len());
        let call =
            Call { types, bindings: Bindings::default(), callable: Callable::Erlang(name.into()) };
        // A spec lists every result that any arguments give, and these arguments may give only one.
        self.call(call, message).map_or(Ty::UNKNOWN, |result| self.types.as_inferred(&result))
    }

    fn clause(&self, clause: &ErlangClause) -> MethodType<'t> {
        let unit = self.view.stdlib_unit().unwrap_or(self.view.id.unit);
        let resolve = |written| Some(self.types.resolve(written, Scope::of_unit(unit)));
        MethodType {
            parameters: clause.parameters.iter().map(|it| resolve(&it.accepts)).collect(),
            result: resolve(&clause.result),
        }
    }

    fn accepts(&self, clause: &MethodType<'t>, message: &Message<'t>) -> bool {
        message.arguments.iter().zip(clause.parameters.iter().flatten()).all(
            |(argument, expected)| {
                argument.as_block().is_some()
                    || self.types.fit(&self.type_of(*argument), expected) != Fit::No
            },
        )
    }
}
