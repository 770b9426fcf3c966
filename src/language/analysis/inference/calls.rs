//! A call of one known method or function: its arguments, its type parameters and its result.

use std::rc::Rc;

use super::{Inference, Target};
use crate::language::syntax::{Block, Expr, Message, NodeKind};
use crate::language::types::{Bindings, Callee, Evidence, Member, MethodType, Standard, Ty};

pub struct Call<'t> {
    pub types: MethodType<'t>,
    pub bindings: Bindings<'t>,
    pub callable: Callable<'t>,
}

#[derive(Clone)]
pub enum Callable<'t> {
    Unknown,
    Method(Rc<Member<'t>>),
    /// Such as `lists:reverse/1`.
    Erlang(Rc<str>),
}

impl Call<'_> {
    pub fn unknown() -> Self {
        let types = MethodType { parameters: Vec::new(), result: None };
        Self { types, bindings: Bindings::default(), callable: Callable::Unknown }
    }
}

impl<'t> Inference<'t, '_, '_> {
    /// Infers the arguments that are no blocks. A block's parameters may depend on them.
    pub fn plain_arguments(&mut self, message: &Message<'t>) {
        for &argument in message.arguments.iter().filter(|it| it.as_block().is_none()) {
            self.expression(argument);
        }
    }

    /// `ty` is the member of the receiver's type that has the method.
    pub fn call_of(
        &self,
        receiver: Expr<'t>,
        ty: &Ty<'t>,
        callee: &Callee<'t>,
        message: &Message<'t>,
    ) -> Call<'t> {
        let Callee { member, bindings } = callee;
        let mut types = member.types.clone();
        if let Ty::Class(class) = ty
            && member.class == Some(*class)
            && !receiver.is(NodeKind::Super)
            && types.result.as_ref().is_some_and(Ty::is_self)
        {
            // A constructor's arguments say what the new instance holds.
            types.result = Some(self.types.own_instance(*class));
        } else if member.class.is_some_and(|class| class.in_stdlib()) {
            self.refine(&mut types, member, receiver, ty, message);
        }
        Call { types, bindings: bindings.clone(), callable: Callable::Method(member.clone()) }
    }

    /// Infers the blocks among the arguments, and checks all of them. Answers the declared result.
    pub fn call(&mut self, call: Call<'t>, message: &Message<'t>) -> Option<Ty<'t>> {
        let Call { types: MethodType { parameters, result }, bindings: initial, callable } = call;
        let declared = |at: usize| parameters.get(at).and_then(Option::as_ref);
        let mut bindings = initial.clone();
        for (at, &argument) in message.arguments.iter().enumerate() {
            if let (None, Some(declared)) = (argument.as_block(), declared(at)) {
                // A `nil` to start from, as in `inject: nil into:`, says nothing of what follows.
                let actual = Some(self.type_of(argument)).filter(|it| !it.is_nil());
                let actual =
                    actual.or_else(|| declared.members().iter().find(|it| it.is_nil()).cloned());
                self.types.bind(declared, &actual.unwrap_or(Ty::UNKNOWN), &mut bindings);
            }
        }
        for (at, &argument) in message.arguments.iter().enumerate() {
            if let Some(block) = argument.as_block() {
                let ty = self.block_argument(block, declared(at), &mut bindings);
                self.finish(argument, ty);
            }
        }
        for (at, &argument) in message.arguments.iter().enumerate() {
            if let Some(declared) = declared(at) {
                let expected = self.types.requirement(declared, &initial);
                self.check_value(argument, &expected, &Target::Argument(callable.clone(), at));
            }
        }
        let result = result?;
        Some(match self.types.substitute(&result, &bindings) {
            // The answer of `collect:` or `withValue:` is of the same class, but may hold other things.
            Ty::Instance(class, ..) if result.is_self() && bindings != initial => {
                Ty::instance(class, Vec::new(), Evidence::Inferred)
            }
            ty => ty,
        })
    }

    /// A block whose answer becomes its own next argument, as in `inject:into:`, is read again if
    /// that changes the argument's type.
    fn block_argument(
        &mut self,
        block: Block<'t>,
        declared: Option<&Ty<'t>>,
        bindings: &mut Bindings<'t>,
    ) -> Ty<'t> {
        let mut shapes = declared.into_iter().flat_map(Ty::members);
        let shape = shapes.find_map(|it| it.arguments_of(Standard::Block)?.split_last());
        let Some((answer, takes)) = shape.filter(|(_, takes)| takes.len() == block.arity()) else {
            let ty = self.closure(block, &[]);
            declared.inspect(|declared| self.types.bind(declared, &ty, bindings));
            return ty;
        };
        let types = self.types;
        let given = |bindings: &Bindings<'t>| {
            Vec::from_iter(takes.iter().map(|it| types.substitute(it, bindings)))
        };
        for round in 1.. {
            let (earlier, mark) = (bindings.clone(), self.mark());
            let ty = self.closure(block, &given(bindings));
            types.bind(answer, ty.parts().last().unwrap_or(&Ty::UNKNOWN), bindings);
            if round > 2 || given(bindings) == given(&earlier) {
                return ty;
            }
            self.take_back(mark);
            let may_go_on = self.spend(block.span().range().len());
            if round == 2 || !may_go_on {
                bindings.forget_changes(&earlier);
            }
            if !may_go_on {
                return ty;
            }
        }
        Ty::UNKNOWN
    }
}
