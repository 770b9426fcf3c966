//! Message sends, bound at compile time wherever the receiver is known.

use super::method::{Lowering, Position};
use super::{
    KEEP_FRAME, TAG, class_object, dispatch, exact_name, function_name, implementation,
    self_send_name, shortcut,
};
use crate::language::control::{Control, is_evaluation};
use crate::language::core::{Callee, Constant, Core, Head};
use crate::language::hierarchy::{ClassKind, KnownClass};
use crate::language::interface::Origin;
use crate::language::syntax::ast::*;
use crate::language::{Span, check};

/// What `Erlang` and its module proxies answer themselves, instead of calling a function.
const PROXY_SELECTORS: &[&str] = &[
    "class",
    "isNil",
    "notNil",
    "printString",
    "displayString",
    "respondsTo:",
    "perform:withArguments:",
];

impl<'a> Lowering<'a> {
    pub fn send(&mut self, receiver: &'a Expr, message: &'a Message, position: Position) -> Core {
        if let Some(control) = Control::of(receiver, message, self.source.facts())
            .filter(|it| self.is_worth_inlining(it))
        {
            return self.control(&control, receiver, message, position);
        }
        let Spanned { value: selector, span } = &message.selector;
        if let Some(module) = self.erlang_module(receiver).filter(|_| is_function_name(selector)) {
            let arguments = vec![
                Core::atom(module),
                Core::atom(first_keyword(selector)),
                Core::list(self.values(&message.arguments)),
            ];
            return self.call("beamtalk_erlang", "call", arguments, *span);
        }
        if self.is_stdlib_class(receiver, "Erlang")
            && message.arguments.is_empty()
            && is_function_name(selector)
        {
            return Core::record([
                (TAG, Core::atom("ErlangModule")),
                ("module", Core::atom(selector)),
            ]);
        }
        let target = self.target(receiver);
        // A type assertion is erased, like every annotation.
        if selector == "asType:" && matches!(message.arguments[0].kind, ExprKind::Class(_)) {
            return target;
        }
        let Some(truth) = self.statement_skipped_on(message) else {
            return self.deliver(receiver, target, message, position);
        };
        let other = self.fresh();
        let branches = vec![
            self.branch(Head::pattern(truth), position, |_| Core::nil()),
            self.branch(Head::pattern(other), position, |this| {
                this.deliver(receiver, other.into(), message, position)
            }),
        ];
        self.join(target, branches)
    }

    pub fn cascade(&mut self, receiver: &'a Expr, messages: &'a [Message]) -> Core {
        let target = self.target(receiver);
        messages.iter().fold(Core::nil(), |_, message| {
            self.deliver(receiver, target.clone(), message, Position::Inner)
        })
    }

    pub fn cast(&mut self, receiver: &'a Expr, messages: &'a [Message]) -> Core {
        let target = self.value(receiver);
        for Message { selector, arguments } in messages {
            let arguments = vec![
                target.clone(),
                Core::atom(&selector.value),
                Core::list(self.values(arguments)),
            ];
            self.call("beamtalk_dispatch", "cast", arguments, selector.span);
        }
        Core::nil()
    }

    fn target(&mut self, receiver: &'a Expr) -> Core {
        if matches!(receiver.kind, ExprKind::Super) {
            self.receiver()
        } else {
            self.value(receiver)
        }
    }

    fn deliver(
        &mut self,
        receiver: &'a Expr,
        target: Core,
        message: &'a Message,
        position: Position,
    ) -> Core {
        let (selector, line) = (&message.selector, self.source.line(message.selector.span));
        let arguments = self.values(&message.arguments);
        let class = match &receiver.kind {
            ExprKind::Class(name) => self.source.class(name),
            _ => None,
        };
        check::send(self.source, self.names, receiver, selector);
        if matches!(receiver.kind, ExprKind::Super) {
            return self.send_to_super(target, selector, arguments);
        }
        if let Some(lowered) = self.operator(&target, selector, &arguments, position) {
            return lowered;
        }
        if self.is_character(receiver) {
            return self.send_to_character(target, &selector.value, arguments, selector.span);
        }
        let is_own_class = class.is_some_and(|class| {
            Some(class.definition) == self.owner.class.map(|own| own.definition)
        });
        let everything = || std::iter::once(target.clone()).chain(arguments.clone()).collect();
        if let Some((call, is_users)) =
            class.and_then(|class| self.bound_call(class, Side::Class, selector, everything()))
        {
            return self.tail_call(
                call,
                if is_own_class && is_users { position } else { Position::Inner },
            );
        }
        if let Some(own) = self.owner.class.filter(|_| receiver.is_self())
            && let Some((definer, method)) = own.method(self.owner.side, &selector.value)
            // The standard library's methods, such as `error:`, would hide the line that sent them.
            && (!definer.in_stdlib() || definer.definition == own.definition)
        {
            let is_local = self.owner.is_own_class
                && definer.definition == own.definition
                && method.origin != Origin::Primitive;
            let may_be_elsewhere = self.owner.side == Side::Instance
                && self.owner.kind == ClassKind::Actor
                && (self.in_closure || own.in_stdlib());
            let call = if is_local
                && !may_be_elsewhere
                && !self.source.facts().extended.contains(&selector.value)
            {
                Core::local(
                    &self.own_function(&selector.value, arguments.len()),
                    everything(),
                    line,
                )
            } else {
                self.dynamic_send(target, selector, arguments)
            };
            return self.tail_call(call, position);
        }
        let send = self.dynamic_send(target, selector, arguments);
        self.bind(send)
    }

    /// What a send to `self` calls, for a method of this very class.
    fn own_function(&mut self, selector: &str, arity: usize) -> String {
        let side = self.owner.side;
        match self.exact_copy_of {
            Some(own) if own == selector => exact_name(side, selector),
            Some(_) => function_name(side, selector),
            None => {
                self.helpers.self_sends.insert((side, selector.to_owned(), arity));
                self_send_name(side, selector)
            }
        }
    }

    pub fn dynamic_send(&mut self, receiver: Core, selector: &Name, arguments: Vec<Core>) -> Core {
        let line = self.source.line(selector.span);
        if shortcut::candidates(self.source, &selector.value).is_empty() {
            return dispatch(receiver, &selector.value, arguments, line);
        }
        self.helpers.shortcuts.insert((selector.value.clone(), arguments.len()));
        let everything = std::iter::once(receiver).chain(arguments).collect();
        Core::local(&shortcut::name(&selector.value), everything, line)
    }

    /// A direct call to the method that `class` has for `selector`, and whether a user wrote it.
    fn bound_call(
        &self,
        class: KnownClass,
        side: Side,
        selector: &Name,
        arguments: Vec<Core>,
    ) -> Option<(Core, bool)> {
        let (definer, method) = class
            .method(side, &selector.value)
            .filter(|_| !self.source.facts().extended.contains(&selector.value))?;
        let (module, function) = implementation(definer, side, method);
        Some((
            Core::remote(module, &function, arguments, self.source.line(selector.span)),
            !definer.in_stdlib(),
        ))
    }

    fn send_to_super(&mut self, receiver: Core, selector: &Name, arguments: Vec<Core>) -> Core {
        let Some(class) = self.owner.class else { return Core::nil() };
        let side = self.owner.side;
        let may_be_elsewhere =
            side == Side::Instance && self.owner.kind == ClassKind::Actor && self.in_closure;
        let everything = std::iter::once(receiver.clone()).chain(arguments.clone()).collect();
        match class
            .superclass()
            .filter(|_| !may_be_elsewhere)
            .and_then(|parent| self.bound_call(parent, side, selector, everything))
        {
            Some((call, _)) => self.bind(call),
            None => {
                let arguments = vec![
                    class_object(class),
                    (side == Side::Class).into(),
                    receiver,
                    Core::atom(&selector.value),
                    Core::list(arguments),
                ];
                self.call("beamtalk_dispatch", "send_super", arguments, selector.span)
            }
        }
    }

    /// Equality, arithmetic on numbers, nil tests and block evaluation, none of which needs a lookup.
    fn operator(
        &mut self,
        receiver: &Core,
        selector: &Name,
        arguments: &[Core],
        position: Position,
    ) -> Option<Core> {
        let (name, line) = (selector.value.as_str(), self.source.line(selector.span));
        let operands = || std::iter::once(receiver).chain(arguments).cloned().collect::<Vec<_>>();
        let all = |test| {
            operands()
                .into_iter()
                .filter(|operand| match operand {
                    Core::Constant(Constant::Integer(_)) => false,
                    other => test != "is_number" || !other.is_number(),
                })
                .map(|operand| Core::bif(test, vec![operand]))
                .collect::<Vec<_>>()
        };
        let nonzero = |mut guards: Vec<Core>| {
            if !matches!(&arguments[0], Core::Constant(Constant::Integer(n)) if n.bits() > 0) {
                guards.push(Core::bif("/=", vec![arguments[0].clone(), 0.into()]));
            }
            guards
        };
        let erlang = |operator| Core::remote("erlang", operator, operands(), line);
        let (guards, mut fast) = match name {
            "=:=" | "=/=" => return Some(self.bind(Core::bif(name, operands()))),
            "==" | "/=" => return Some(self.bind(Core::comparison(name, operands()))),
            "isNil" | "notNil" if !self.source.facts().overridden.contains(name) => {
                return Some(self.bind(Core::bif(
                    if name == "isNil" { "=:=" } else { "=/=" },
                    vec![receiver.clone(), Core::nil()],
                )));
            }
            "+" | "-" | "*" => (all("is_number"), erlang(name)),
            "<" | ">" | ">=" => (all("is_number"), Core::comparison(name, operands())),
            "<=" => (all("is_number"), Core::comparison("=<", operands())),
            "/" => (nonzero(all("is_number")), erlang("/")),
            "div:" => (nonzero(all("is_integer")), erlang("div")),
            "%" => (nonzero(all("is_integer")), erlang("rem")),
            _ if is_evaluation(name) && matches!(receiver, Core::Var(_)) => {
                let call = Core::Call {
                    callee: Callee::Fun(self.bind_var(receiver.clone())),
                    arguments: arguments.to_vec(),
                    line,
                };
                (
                    vec![Core::bif("is_function", vec![receiver.clone(), arguments.len().into()])],
                    call,
                )
            }
            _ => return None,
        };
        if guards.is_empty() {
            return Some(self.bind(fast));
        }
        let mut slow = self.dynamic_send(receiver.clone(), selector, arguments.to_vec());
        if position == Position::Tail && !self.keeps_frames {
            slow = Core::local(KEEP_FRAME, vec![slow], 0);
        }
        fast = Core::case(
            Core::nothing(),
            vec![Head::when(guards).then(fast), Head::when(Vec::new()).then(slow)],
        );
        Some(self.tail_call(fast, position))
    }

    /// A Character is an integer at run time, so only the source can tell that it is one.
    pub fn is_character(&self, mut expression: &Expr) -> bool {
        loop {
            match expression.as_send() {
                Some((inner, "uppercase" | "lowercase")) => expression = inner,
                Some((class, "value:")) => return self.is_stdlib_class(class, "Character"),
                _ => return matches!(expression.kind, ExprKind::Literal(Literal::Character(_))),
            }
        }
    }

    pub fn send_to_character(
        &mut self,
        character: Core,
        selector: &str,
        arguments: Vec<Core>,
        span: Span,
    ) -> Core {
        self.call(
            "beamtalk_dispatch",
            "send_character",
            vec![character, Core::atom(selector), Core::list(arguments)],
            span,
        )
    }

    fn is_stdlib_class(&self, expression: &Expr, wanted: &str) -> bool {
        expression.is_class(wanted)
            && matches!(&expression.kind, ExprKind::Class(name) if self.source.class(name).is_some_and(KnownClass::in_stdlib))
    }

    /// `lists`, for `Erlang lists`.
    fn erlang_module(&self, expression: &'a Expr) -> Option<&'a str> {
        let (gateway, module) = expression.as_send()?;
        (self.is_stdlib_class(gateway, "Erlang")
            && is_function_name(module)
            && !module.contains(':'))
        .then_some(module)
    }
}

fn is_function_name(selector: &str) -> bool {
    selector.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && !PROXY_SELECTORS.contains(&selector)
}

/// The Erlang function that a selector names.
pub fn first_keyword(selector: &str) -> &str {
    selector.split(':').next().unwrap_or(selector)
}
