//! Message sends, bound at compile time wherever the receiver is known.

use super::core::{Core, Head};
use super::method::{Lowering, Position};
use super::{
    TAG, class_object, dispatch, exact_name, function_name, implementation, self_send_name,
    shortcut,
};
use crate::language::Span;
use crate::language::analysis::Control;
use crate::language::index::{ClassKind, KnownClass, Origin, is_function_name};
use crate::language::syntax::{
    Expr, ExprKind, Literal, Message, NodeKind, Selector, Side, Special,
};

impl<'a> Lowering<'a, '_> {
    pub fn send(&mut self, receiver: Expr<'a>, message: &Message<'a>, position: Position) -> Core {
        if let Some(control) =
            Control::of(receiver, message, self.view).filter(|it| self.is_worth_inlining(*it))
        {
            return self.control(control, receiver, message, position);
        }
        let Message { selector, span, .. } = message;
        if let Some(module) =
            self.view.erlang_module(receiver).filter(|_| is_function_name(selector))
        {
            let arguments = vec![
                Core::from(&module),
                Core::atom(selector.function()),
                Core::list(self.values(&message.arguments)),
            ];
            return self.call("beamtalk_erlang", "call", arguments, *span);
        }
        if self.is_stdlib_class(receiver, "Erlang")
            && message.arguments.is_empty()
            && is_function_name(selector)
        {
            return Core::record([(TAG, Core::atom("ErlangModule")), ("module", selector.into())]);
        }
        let target = self.target(receiver);
        // A type assertion is erased, like every annotation.
        if selector.is(Special::AsType) && message.arguments[0].is(NodeKind::ClassReference) {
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

    pub fn cascade(&mut self, receiver: Expr<'a>, messages: &[Message<'a>]) -> Core {
        let target = self.target(receiver);
        messages.iter().fold(Core::nil(), |_, message| {
            self.deliver(receiver, target.clone(), message, Position::Inner)
        })
    }

    pub fn cast(&mut self, receiver: Expr<'a>, messages: &[Message<'a>]) -> Core {
        let target = self.value(receiver);
        for Message { selector, arguments, span, .. } in messages {
            let arguments =
                vec![target.clone(), selector.into(), Core::list(self.values(arguments))];
            self.call("beamtalk_dispatch", "cast", arguments, *span);
        }
        Core::nil()
    }

    fn target(&mut self, receiver: Expr<'a>) -> Core {
        if receiver.is(NodeKind::Super) { self.receiver() } else { self.value(receiver) }
    }

    fn deliver(
        &mut self,
        receiver: Expr<'a>,
        target: Core,
        message: &Message<'a>,
        position: Position,
    ) -> Core {
        let (selector, line) = (&message.selector, self.lines.of(message.span));
        let arguments = self.values(&message.arguments);
        let class = receiver.as_class().and_then(|class| self.view.class(&class.name));
        if let Some(lowered) =
            self.send_in_protocol(receiver, &target, message, &arguments, position)
        {
            return lowered;
        }
        if receiver.is(NodeKind::Super) {
            return self.send_to_super(target, message, arguments);
        }
        if let Some(lowered) = self.operator(&target, message, &arguments, position) {
            return lowered;
        }
        if self.is_character(receiver) {
            return self.send_to_character(target, selector, arguments, message.span);
        }
        let is_own_class = class.is_some() && class == self.owner.class;
        let everything = || std::iter::once(target.clone()).chain(arguments.clone()).collect();
        if let Some((call, is_users)) =
            class.and_then(|class| self.bound_call(class, Side::Class, message, everything()))
        {
            return self.tail_call(
                call,
                if is_own_class && is_users { position } else { Position::Inner },
            );
        }
        if let Some(own) = self.owner.class.filter(|_| receiver.is_self())
            && let Some((definer, method)) = own.method(self.owner.side, selector)
            // The standard library's methods, such as `error:`, would hide the line that sent them.
            && (!definer.in_stdlib() || definer == own)
        {
            let is_local =
                self.owner.is_own_class && definer == own && method.origin != Origin::Primitive;
            let may_be_elsewhere = self.owner.side == Side::Instance
                && self.owner.kind == ClassKind::Actor
                && (self.in_closure || own.in_stdlib());
            let call = if is_local && !may_be_elsewhere && !self.view.is_extended(selector) {
                Core::local(&self.own_function(selector), everything(), line)
            } else {
                self.dynamic_send(target, message, arguments)
            };
            return self.tail_call(call, position);
        }
        let send = self.dynamic_send(target, message, arguments);
        self.bind(send)
    }

    /// What a send to `self` calls, for a method of this very class.
    fn own_function(&mut self, selector: &Selector) -> String {
        let side = self.owner.side;
        match &self.exact_copy_of {
            Some(own) if own == selector => exact_name(side, selector),
            Some(_) => function_name(side, selector),
            None => {
                self.helpers.self_sends.insert((side, selector.clone()));
                self_send_name(side, selector)
            }
        }
    }

    pub fn dynamic_send(
        &mut self,
        receiver: Core,
        message: &Message<'a>,
        arguments: Vec<Core>,
    ) -> Core {
        let (selector, line) = (&message.selector, self.lines.of(message.span));
        if self.is_sent_to_bytes(message) {
            let arguments = vec![receiver, selector.into(), Core::list(arguments)];
            return Core::remote("beamtalk_bytes", "send", arguments, line);
        }
        if shortcut::candidates(self.view, selector).is_empty() {
            return dispatch(receiver, selector, arguments, line);
        }
        self.helpers.shortcuts.insert(selector.clone());
        let everything = std::iter::once(receiver).chain(arguments).collect();
        Core::local(&shortcut::name(selector), everything, line)
    }

    /// A direct call to the method that `class` has for the message, and whether a user wrote it.
    fn bound_call(
        &self,
        class: KnownClass,
        side: Side,
        Message { selector, span, .. }: &Message<'a>,
        arguments: Vec<Core>,
    ) -> Option<(Core, bool)> {
        let (definer, method) =
            class.method(side, selector).filter(|_| !self.view.is_extended(selector))?;
        let (module, function) = implementation(definer, method);
        Some((
            Core::remote(module, &function, arguments, self.lines.of(*span)),
            !definer.in_stdlib(),
        ))
    }

    fn send_to_super(
        &mut self,
        receiver: Core,
        message: &Message<'a>,
        arguments: Vec<Core>,
    ) -> Core {
        let Some(class) = self.owner.class else { return Core::nil() };
        let side = self.owner.side;
        let may_be_elsewhere =
            side == Side::Instance && self.owner.kind == ClassKind::Actor && self.in_closure;
        let everything = std::iter::once(receiver.clone()).chain(arguments.clone()).collect();
        match class
            .superclass()
            .filter(|_| !may_be_elsewhere)
            .and_then(|parent| self.bound_call(parent, side, message, everything))
        {
            Some((call, _)) => self.bind(call),
            None => {
                let arguments = vec![
                    class_object(class),
                    (side == Side::Class).into(),
                    receiver,
                    Core::from(&message.selector),
                    Core::list(arguments),
                ];
                self.call("beamtalk_dispatch", "send_super", arguments, message.span)
            }
        }
    }

    /// A Character is an integer at run time, so only the source can tell that it is one.
    pub fn is_character(&self, mut expression: Expr<'a>) -> bool {
        while let Some((receiver, message)) = expression.as_send() {
            match message.selector.special() {
                Some(Special::Uppercase | Special::Lowercase) => expression = receiver,
                Some(Special::ValueWith) => return self.is_stdlib_class(receiver, "Character"),
                _ => return false,
            }
        }
        expression.is(NodeKind::Literal)
            && matches!(expression.kind(), ExprKind::Literal(Literal::Character(_)))
    }

    pub fn send_to_character(
        &mut self,
        character: Core,
        selector: &Selector,
        arguments: Vec<Core>,
        span: Span,
    ) -> Core {
        self.call(
            "beamtalk_dispatch",
            "send_character",
            vec![character, selector.into(), Core::list(arguments)],
            span,
        )
    }

    fn is_stdlib_class(&self, expression: Expr<'a>, wanted: &str) -> bool {
        let class = expression.as_class().filter(|class| class.name.name == wanted);
        class.and_then(|class| self.view.class(&class.name)).is_some_and(KnownClass::in_stdlib)
    }
}
