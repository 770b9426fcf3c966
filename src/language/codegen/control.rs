//! Conditionals and loops, inlined into `case` and `letrec`.

use std::collections::BTreeSet;

use num_bigint::Sign;

use super::branches::Branch;
use super::code::Step;
use super::core::{Atom, Callee, Constant, Core, Head, Var};
use super::method::{Lowering, Position};
use crate::language::analysis::{Control, Local};
use crate::language::syntax::{Block, Expr, Message, NodeKind, Special};

/// Each `do:` has its block twice. Below this many, the second copy inlines nothing, or nested
/// ones would double again and again.
const DOUBLED_ITERATIONS: usize = 2;

/// The two ways out of one turn of a loop.
struct Loop {
    again: Atom,
    done: Atom,
    /// The outer variables that the loop assigns, which are its parameters.
    carried: Vec<Local>,
}

impl<'a> Lowering<'a, '_> {
    /// Cells and throws are what make a closure slow. Without them, a send is quicker to compile.
    pub fn is_worth_inlining(&self, control: Control<'a>) -> bool {
        let Control::Each(body) = control else { return self.inlines };
        let scope = self.names.scope(body);
        self.inlines && (scope.returns || !scope.assigns.is_empty())
    }

    pub fn control(
        &mut self,
        control: Control<'a>,
        receiver: Expr<'a>,
        message: &Message<'a>,
        position: Position,
    ) -> Core {
        match control {
            Control::Evaluate(block) => {
                let arguments = self.values(&message.arguments);
                self.inline_block(block, arguments, position)
            }
            Control::Repeat(body) => self.looping(control, None, |this, turn, _| {
                this.inline_block(body, Vec::new(), Position::Inner);
                this.jump(&turn.again, None, turn);
            }),
            Control::While { condition, continues_on, body } => {
                self.looping(control, None, |this, turn, _| {
                    let test = this.inline_block(condition, Vec::new(), Position::Inner);
                    let mut branches = this.turn_or_stop(turn, continues_on, |this| {
                        this.inline_block(body, Vec::new(), Position::Inner);
                        None
                    });
                    branches.push(this.wrong_receiver("not_a_condition", message));
                    this.join(test, branches);
                })
            }
            Control::IfNil { when_nil, otherwise } => {
                let (subject, other) = (self.value(receiver), self.fresh());
                let branches = vec![
                    self.optional_block(
                        Head::pattern(Core::nil()),
                        when_nil,
                        Core::nil(),
                        position,
                    ),
                    self.optional_block(Head::pattern(other), otherwise, other.into(), position),
                ];
                self.join(subject, branches)
            }
            Control::IfBoolean { when_true, when_false } => {
                let subject = self.value(receiver);
                let skipped_on = self.statement_skipped_on(message);
                let mut branches = Vec::new();
                for (truth, block) in [(true, when_true), (false, when_false)] {
                    let answer = if skipped_on == Some(truth) { Core::nil() } else { truth.into() };
                    branches.push(self.optional_block(
                        Head::pattern(truth),
                        block,
                        answer,
                        position,
                    ));
                }
                branches.push(self.fallback(control, receiver, message, Vec::new()));
                self.join(subject, branches)
            }
            Control::Count(body) => self.counted_loop(receiver, message, body),
            Control::Each(body) => self.each(receiver, message, body),
        }
    }

    fn counted_loop(&mut self, receiver: Expr<'a>, message: &Message<'a>, body: Block<'a>) -> Core {
        let control = Control::Count(body);
        let bounds = &message.arguments[..message.arguments.len() - 1];
        let (start, bounds) = (self.value(receiver), self.values(bounds));
        let number = self.fresh();
        let head = Head {
            pattern: Some(number.into()),
            guards: vec![Core::bif("is_number", vec![number.into()])],
        };
        let counted = self.branch(head, Position::Inner, |this| {
            this.count(control, message, start.clone(), &bounds, body)
        });
        let fallback = self.fallback(control, receiver, message, bounds);
        self.join(start, vec![counted, fallback])
    }

    fn each(&mut self, receiver: Expr<'a>, message: &Message<'a>, body: Block<'a>) -> Core {
        let control = Control::Each(body);
        let (items, list) = (self.value(receiver), self.fresh());
        let head = Head {
            pattern: Some(list.into()),
            guards: vec![Core::bif("is_list", vec![list.into()])],
        };
        self.iterations += 1;
        let walked =
            self.branch(head, Position::Inner, |this| this.walk(control, message, list, body));
        let inlines = self.iterations <= DOUBLED_ITERATIONS;
        let sent = self.real_send(control, message, Vec::new(), inlines);
        self.iterations -= 1;
        self.join(items, vec![walked, sent])
    }

    fn walk(
        &mut self,
        control: Control<'a>,
        message: &Message,
        list: Var,
        body: Block<'a>,
    ) -> Core {
        self.looping(control, Some(list.into()), |this, turn, remaining| {
            let (first, rest) = (this.fresh(), this.fresh());
            let some = Head::pattern(Core::List(vec![first.into()], Box::new(rest.into())));
            let branches = vec![
                this.branch(some, Position::Inner, |this| {
                    this.inline_block(body, vec![first.into()], Position::Inner);
                    this.jump(&turn.again, Some(rest.into()), turn)
                }),
                this.branch(Head::pattern(Core::list([])), Position::Inner, |this| {
                    this.jump(&turn.done, None, turn)
                }),
                this.wrong_receiver("not_a_list", message),
            ];
            this.join(remaining.map_or_else(Core::nil, Core::from), branches);
        })
    }

    /// A lone `ifTrue:` or `ifFalse:` whose block assigns outside itself is a statement. Existing
    /// packages rely on it answering `nil`, not its receiver, on the Boolean that skips the block.
    pub fn statement_skipped_on(&self, message: &Message) -> Option<bool> {
        let skipped_on = match message.selector.special()? {
            Special::IfTrue => false,
            Special::IfFalse => true,
            _ => return None,
        };
        let scope = self.names.scope(message.arguments.first()?.as_block()?);
        (!scope.assigns.is_empty() || scope.assigns_field).then_some(skipped_on)
    }

    fn optional_block(
        &mut self,
        head: Head,
        block: Option<Block<'a>>,
        receiver: Core,
        position: Position,
    ) -> Branch {
        self.branch(head, position, |this| match block {
            Some(block) => this.inline_block(block, vec![receiver], position),
            None => receiver,
        })
    }

    fn wrong_receiver(&mut self, explanation: &str, message: &Message) -> Branch {
        let selector = Core::from(&message.selector);
        self.raising_branch(self.lines.of(message.span), |other| {
            Core::remote("beamtalk_block", explanation, vec![other, selector], 0)
        })
    }

    /// The branch for a receiver of another class. Where no class in the program could answer, it
    /// only raises. Otherwise it is a real send, with the blocks compiled again as closures.
    fn fallback(
        &mut self,
        control: Control<'a>,
        receiver: Expr<'a>,
        message: &Message<'a>,
        arguments: Vec<Core>,
    ) -> Branch {
        let answers_boolean = |special: Special| {
            special.is_equality() || matches!(special, Special::IsNil | Special::NotNil)
        };
        let is_builtin = receiver.is(NodeKind::Literal)
            && !self.view.is_extended(&message.selector)
            || receiver
                .as_send()
                .and_then(|(_, it)| it.selector.special())
                .is_some_and(answers_boolean);
        if is_builtin
            || !self.view.is_overridden(&message.selector)
                && !self.view.is_overridden(&Special::DoesNotUnderstand.into())
        {
            return self.wrong_receiver("not_inlinable", message);
        }
        self.real_send(control, message, arguments, false)
    }

    /// `inlines` is for the control flow inside the blocks.
    fn real_send(
        &mut self,
        control: Control<'a>,
        message: &Message<'a>,
        mut arguments: Vec<Core>,
        inlines: bool,
    ) -> Branch {
        let assigns = self.assigned_by(control);
        let cells: Vec<_> = assigns
            .iter()
            .copied()
            .filter(|local| self.locals.values.contains_key(local))
            .collect();
        let returns = control.blocks().any(|block| self.names.scope(block).returns);
        let other = self.fresh();
        self.branch(Head::pattern(other), Position::Inner, |this| {
            this.region(&cells, &assigns, returns, true, |this| {
                this.inlines = inlines;
                arguments.extend(this.values(&message.arguments[arguments.len()..]));
                this.inlines = true;
                let send = this.dynamic_send(other.into(), message, arguments);
                this.bind(send)
            })
        })
    }

    fn assigned_by(&self, control: Control<'a>) -> BTreeSet<Local> {
        control.blocks().flat_map(|block| &self.names.scope(block).assigns).copied().collect()
    }

    fn count(
        &mut self,
        control: Control<'a>,
        message: &Message,
        receiver: Core,
        bounds: &[Core],
        body: Block<'a>,
    ) -> Core {
        let (start, limit, step) = match bounds {
            [] => (1.into(), receiver, 1.into()),
            [limit] => (receiver, limit.clone(), 1.into()),
            [limit, step, ..] => (receiver, limit.clone(), step.clone()),
        };
        if !bounds.iter().all(Core::is_number) {
            self.call(
                "beamtalk_block",
                "check_bounds",
                vec![Core::from(&message.selector), limit.clone(), step.clone()],
                message.span,
            );
        }
        self.looping(control, Some(start), |this, turn, counter| {
            let counter: Core = counter.map_or_else(Core::nil, Core::from);
            let direction = match &step {
                Core::Constant(Constant::Integer(value)) => value.sign(),
                _ => Sign::NoSign,
            };
            let test = match direction {
                Sign::Plus => Core::comparison("=<", vec![counter.clone(), limit]),
                Sign::Minus => Core::comparison(">=", vec![counter.clone(), limit]),
                Sign::NoSign => {
                    let arguments = vec![counter.clone(), limit, step.clone()];
                    Core::remote("beamtalk_block", "in_range", arguments, 0)
                }
            };
            let test = this.bind(test);
            let mut branches = this.turn_or_stop(turn, true, |this| {
                this.inline_block(body, vec![counter.clone()], Position::Inner);
                Some(this.bind(Core::bif("+", vec![counter, step])))
            });
            branches.push(this.wrong_receiver("not_a_condition", message));
            this.join(test, branches);
        })
    }

    /// The branches on a loop's test. `body` gives the counter's next value, if there is a counter.
    fn turn_or_stop(
        &mut self,
        turn: &Loop,
        continues_on: bool,
        body: impl FnOnce(&mut Self) -> Option<Core>,
    ) -> Vec<Branch> {
        let again = self.branch(Head::pattern(continues_on), Position::Inner, |this| {
            let counter = body(this);
            this.jump(&turn.again, counter, turn)
        });
        vec![
            again,
            self.branch(Head::pattern(!continues_on), Position::Inner, |this| {
                this.jump(&turn.done, None, turn)
            }),
        ]
    }

    fn jump(&mut self, target: &Atom, counter: Option<Core>, turn: &Loop) -> Core {
        let arguments =
            counter.into_iter().chain(turn.carried.iter().map(|&local| self.read(local))).collect();
        self.code.end(Core::Call { callee: Callee::Local(target.clone()), arguments, line: 0 });
        Core::nil()
    }

    /// Emits a loop whose every turn `inside` ends with a jump. The loop's value is `nil`.
    fn looping(
        &mut self,
        control: Control<'a>,
        start: Option<Core>,
        inside: impl FnOnce(&mut Self, &Loop, Option<Var>),
    ) -> Core {
        let carried = self
            .assigned_by(control)
            .into_iter()
            .filter(|local| self.locals.values.contains_key(local))
            .collect();
        self.helpers.has_loop = true;
        let id = self.fresh().0;
        let turn = Loop {
            again: Atom::new(format!("loop{id}")),
            done: Atom::new(format!("after{id}")),
            carried,
        };
        let counter = start.is_some().then(|| self.fresh());
        let first_turn = self.detached(|this| _ = this.jump(&turn.again, start, &turn));
        let parameters = counter.into_iter().chain(self.rebind(&turn.carried)).collect();
        let body = self.detached(|this| inside(this, &turn, counter));
        let entry = Core::Letrec {
            name: turn.again,
            parameters,
            body: Box::new(body),
            entry: Box::new(first_turn),
        };
        let parameters = self.rebind(&turn.carried);
        self.code.push(Step::Join { name: turn.done, parameters, entry });
        Core::nil()
    }

    fn rebind(&mut self, locals: &[Local]) -> Vec<Var> {
        let vars = self.fresh_vars(locals.len());
        self.locals.values.extend(locals.iter().copied().zip(vars.iter().map(|&var| var.into())));
        vars
    }
}
