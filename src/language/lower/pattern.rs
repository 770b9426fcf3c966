//! `match:` and destructuring.

use super::TAG;
use super::branches::Branch;
use super::expression::{constant, long_symbol};
use super::method::{Lowering, Position};
use crate::language::core::{Atom, Constant, Core, Head, Var};
use crate::language::resolve::Local;
use crate::language::syntax::ast::*;
use crate::language::{Span, check, limits};

/// A pattern as Core Erlang can test it: one head, then calls whose results must match in turn.
#[derive(Default)]
struct Tests {
    guards: Vec<Core>,
    later: Vec<(Core, Head)>,
    bindings: Vec<(Local, Var)>,
}

fn is_made_of_operators(expression: &Expr) -> bool {
    const OPERATORS: &[&str] =
        &[">", "<", ">=", "<=", "=:=", "=/=", "==", "/=", "+", "-", "*", "/"];
    match &expression.kind {
        ExprKind::Literal(literal) => long_symbol(literal).is_none(),
        ExprKind::Variable(_) => true,
        ExprKind::Field(owner, _) => owner.is_self(),
        ExprKind::Send(receiver, Message { selector, arguments }) => {
            OPERATORS.contains(&selector.value.as_str())
                && std::iter::once(&**receiver).chain(arguments).all(is_made_of_operators)
        }
        _ => false,
    }
}

impl<'a> Lowering<'a> {
    pub fn matching(&mut self, matching: &'a Match, position: Position) -> Core {
        check::exhaustiveness(self.source, self.names, matching);
        let subject = self.value(&matching.subject);
        self.arms(&subject, &matching.arms, matching.keyword, position)
    }

    /// Arms that need only a head share one case. Any other is tried on its own, in the last clause.
    fn arms(&mut self, subject: &Core, arms: &'a [Arm], keyword: Span, position: Position) -> Core {
        let mut branches = Vec::new();
        for (index, arm) in arms.iter().enumerate() {
            let (head, mut tests) = self.tests(&arm.pattern);
            if tests.later.is_empty() && arm.guard.is_none() {
                branches.push(self.arm(arm, head, &tests.bindings, position));
                continue;
            }
            let other = Head::pattern(self.fresh());
            branches.push(self.branch(other, position, |this| {
                tests.later.insert(0, (subject.clone(), head));
                let outcome = this.attempt(&tests.later, &tests.bindings, arm.guard.as_ref());
                let (matched, bindings) = this.matched(&tests.bindings);
                let taken = this.arm(arm, matched, &bindings, position);
                let other = Head::pattern(this.fresh());
                let missed = this.branch(other, position, |this| {
                    this.arms(subject, &arms[index + 1..], keyword, position)
                });
                this.join(outcome, vec![taken, missed])
            }));
            return self.join(subject.clone(), branches);
        }
        branches.push(self.mismatch("no_arm", keyword));
        self.join(subject.clone(), branches)
    }

    fn mismatch(&mut self, explanation: &str, span: Span) -> Branch {
        self.raising_branch(self.source.line(span), |other| {
            Core::remote("beamtalk_pattern", explanation, vec![other], 0)
        })
    }

    fn arm(
        &mut self,
        arm: &'a Arm,
        head: Head,
        bindings: &[(Local, Var)],
        position: Position,
    ) -> Branch {
        self.branch(head, position, |this| {
            this.locals.values.extend(bindings.iter().map(|&(local, var)| (local, var.into())));
            this.scope(arm.span, Vec::new(), position, |this| this.statements(&arm.body, position))
        })
    }

    /// Runs the tests, giving a tuple of the bound values, or `false`.
    fn attempt(
        &mut self,
        tests: &[(Core, Head)],
        bindings: &[(Local, Var)],
        guard: Option<&'a Expr>,
    ) -> Core {
        let Some(((call, head), rest)) = tests.split_first() else {
            let Some(guard) = guard else {
                return self
                    .bind(Core::tuple(bindings.iter().map(|&(_, var)| var.into()).collect()));
            };
            self.locals.values.extend(bindings.iter().map(|&(local, var)| (local, var.into())));
            let test = (self.guard(guard), Head::pattern(true));
            bindings.iter().for_each(|(local, _)| _ = self.locals.values.remove(local));
            return self.attempt(&[test], bindings, None);
        };
        let result = self.bind(call.clone());
        let passed =
            self.branch(head.clone(), Position::Inner, |this| this.attempt(rest, bindings, guard));
        let other = Head::pattern(self.fresh());
        let failed = self.branch(other, Position::Inner, |_| false.into());
        self.join(result, vec![passed, failed])
    }

    /// As in Erlang, an operand of the wrong type only fails a guard that is made of operators.
    fn guard(&mut self, guard: &'a Expr) -> Core {
        if !is_made_of_operators(guard) {
            return self.value(guard);
        }
        let test = self.detached(|this| {
            let value = this.value(guard);
            this.code.end(value);
        });
        self.call("beamtalk_pattern", "guard", vec![Core::fun(Vec::new(), test)], guard.span)
    }

    /// The head that takes apart a successful attempt.
    fn matched(&mut self, bindings: &[(Local, Var)]) -> (Head, Vec<(Local, Var)>) {
        let bindings: Vec<_> = bindings.iter().map(|&(local, _)| (local, self.fresh())).collect();
        (
            Head::pattern(Core::Tuple(bindings.iter().map(|&(_, var)| var.into()).collect())),
            bindings,
        )
    }

    fn tests(&mut self, pattern: &'a Pattern) -> (Head, Tests) {
        let mut tests = Tests::default();
        let pattern = Some(self.pattern(pattern, &mut tests));
        (Head { pattern, guards: std::mem::take(&mut tests.guards) }, tests)
    }

    fn key(&self, key: &Literal, span: Span) -> Constant {
        if long_symbol(key).is_some() {
            let help =
                format!("a key in a pattern may have {} bytes; use `at:`", limits::ATOM_BYTES);
            self.source.error(span, "this pattern has a key that is too long", help);
        }
        constant(key)
    }

    #[allow(clippy::too_many_lines)]
    fn pattern(&mut self, pattern: &'a Pattern, tests: &mut Tests) -> Core {
        let whole = self.fresh();
        let key = |name: &str| Constant::Atom(Atom::new(name));
        let mut equals =
            |other: Core| tests.guards.push(Core::bif("=:=", vec![whole.into(), other]));
        match &pattern.value {
            PatternKind::Wildcard => {}
            PatternKind::Literal(literal @ (Literal::String(_) | Literal::Float(_))) => {
                equals(Core::Constant(constant(literal)))
            }
            PatternKind::Literal(literal) => match long_symbol(literal) {
                Some(symbol) => tests
                    .later
                    .push((Core::bif("=:=", vec![whole.into(), symbol]), Head::pattern(true))),
                None => return Core::Constant(constant(literal)),
            },
            PatternKind::Variable(_) => {
                let local = self.names.local(pattern.span);
                match tests.bindings.iter().find(|(bound, _)| Some(*bound) == local) {
                    Some(&(_, first)) => tests.later.push((
                        Core::bif("=:=", vec![whole.into(), first.into()]),
                        Head::pattern(true),
                    )),
                    None => tests.bindings.extend(local.map(|local| (local, whole))),
                }
            }
            PatternKind::Typed(inner, class) => {
                self.class_test(whole, class, tests);
                return Core::Alias(whole, Box::new(self.pattern(inner, tests)));
            }
            PatternKind::Tuple(elements) => return Core::Tuple(self.patterns(elements, tests)),
            PatternKind::List(elements, rest) => {
                let elements = self.patterns(elements, tests);
                let tail =
                    rest.as_ref().map_or_else(|| Core::list([]), |rest| self.pattern(rest, tests));
                tests
                    .guards
                    .extend(rest.as_ref().map(|_| Core::bif("is_list", vec![whole.into()])));
                return Core::Alias(whole, Box::new(Core::List(elements, Box::new(tail))));
            }
            PatternKind::Array(elements, rest) => {
                let data = self.fresh();
                let size = Core::bif("map_size", vec![data.into()]);
                tests.guards.push(Core::bif(
                    if rest.is_some() { ">=" } else { "=:=" },
                    vec![size, elements.len().into()],
                ));
                let indexed = self
                    .patterns(elements, tests)
                    .into_iter()
                    .enumerate()
                    .map(|(index, element)| (Constant::Integer(index.into()), element));
                let contents = Core::Alias(data, Box::new(Core::MapPattern(indexed.collect())));
                if let Some(rest) = rest {
                    self.test_later(
                        Core::remote(
                            "beamtalk_pattern",
                            "rest",
                            vec![whole.into(), elements.len().into()],
                            0,
                        ),
                        tests,
                        |this, tests| this.pattern(rest, tests),
                    );
                }
                return Core::Alias(
                    whole,
                    Box::new(Core::MapPattern(vec![
                        (key(TAG), Core::atom("Array")),
                        (key("data"), contents),
                    ])),
                );
            }
            PatternKind::Dictionary(entries) => {
                return Core::MapPattern(
                    entries
                        .iter()
                        .map(|(key, value)| {
                            (self.key(key, pattern.span), self.pattern(value, tests))
                        })
                        .collect(),
                );
            }
            PatternKind::Result { is_ok, inner } => {
                let payload =
                    (key(if *is_ok { "okValue" } else { "errReason" }), self.pattern(inner, tests));
                return Core::MapPattern(vec![
                    (key(TAG), Core::atom("Result")),
                    (key("isOk"), (*is_ok).into()),
                    payload,
                ]);
            }
            PatternKind::Binary(segments) => {
                let layout = Core::list(
                    (0..segments.len()).map(|index| self.segment_layout(segments, index)),
                );
                self.test_later(
                    Core::remote("beamtalk_pattern", "segments", vec![whole.into(), layout], 0),
                    tests,
                    |this, tests| {
                        Core::Tuple(
                            segments
                                .iter()
                                .map(|segment| this.pattern(&segment.value, tests))
                                .collect(),
                        )
                    },
                );
            }
        }
        whole.into()
    }

    fn patterns(&mut self, patterns: &'a [Pattern], tests: &mut Tests) -> Vec<Core> {
        patterns.iter().map(|pattern| self.pattern(pattern, tests)).collect()
    }

    fn test_later(
        &mut self,
        call: Core,
        tests: &mut Tests,
        pattern: impl FnOnce(&mut Self, &mut Tests) -> Core,
    ) {
        let (outer_guards, position) = (std::mem::take(&mut tests.guards), tests.later.len());
        let pattern = Some(pattern(self, tests));
        let guards = std::mem::replace(&mut tests.guards, outer_guards);
        tests.later.insert(position, (call, Head { pattern, guards }));
    }

    /// `{Size, Specifiers}`, where a size may be `{segment, N}`: the value of an earlier segment.
    fn segment_layout(&mut self, segments: &'a [Segment], index: usize) -> Core {
        let Segment { value, size, specifiers } = &segments[index];
        let mut specifiers: Vec<_> =
            specifiers.iter().map(|specifier| Core::atom(specifier)).collect();
        let size = match (size, &value.value) {
            (Some(size), _) => {
                let local = self.names.local(size.span);
                match segments[..index].iter().position(|earlier| {
                    local.is_some() && self.names.local(earlier.value.span) == local
                }) {
                    Some(earlier) => Core::tuple(vec![Core::atom("segment"), (earlier + 1).into()]),
                    None => self.value(size),
                }
            }
            (None, PatternKind::Literal(Literal::String(text))) => {
                specifiers = vec![Core::atom("binary")];
                text.len().into()
            }
            (None, _) => Core::atom("default"),
        };
        Core::tuple(vec![size, Core::list(specifiers)])
    }

    fn class_test(&mut self, value: Var, class: &Spanned<ClassName>, tests: &mut Tests) {
        let is = |test: &str| Core::bif(test, vec![value.into()]);
        let equals = |atom: &str| Core::bif("=:=", vec![value.into(), Core::atom(atom)]);
        tests.guards.push(match class.value.name.as_str() {
            "String" | "Binary" => is("is_binary"),
            "Integer" => is("is_integer"),
            "Float" => is("is_float"),
            "Number" => is("is_number"),
            "List" => is("is_list"),
            "Boolean" => is("is_boolean"),
            "Block" => is("is_function"),
            "True" => equals("true"),
            "False" => equals("false"),
            "Nil" | "UndefinedObject" => equals("nil"),
            "Character" => {
                return self.source.error(
                    class.span,
                    "a Character cannot be told from an Integer at run time",
                    "match `:: Integer` instead",
                );
            }
            _ => {
                let arguments = vec![value.into(), self.class_reference(&class.value, class.span)];
                return tests.later.push((
                    Core::remote("beamtalk_object", "isKindOf:", arguments, 0),
                    Head::pattern(true),
                ));
            }
        });
    }

    /// Unlike an arm, it takes any indexed collection for `#[…]` or `#(…)`, and ignores extra elements.
    pub fn destructure(&mut self, pattern: &'a Pattern, value: Core) {
        match &pattern.value {
            PatternKind::Wildcard => {}
            PatternKind::Variable(_) => self.assign(pattern.span, value),
            PatternKind::Array(elements, rest) | PatternKind::List(elements, rest) => {
                for (index, element) in elements.iter().enumerate() {
                    let found = self.call(
                        "beamtalk_dispatch",
                        "send1",
                        vec![value.clone(), Core::atom("at:"), (index + 1).into()],
                        element.span,
                    );
                    self.destructure(element, found);
                }
                if let Some(rest) = rest {
                    let found = self.call(
                        "beamtalk_pattern",
                        "rest",
                        vec![value, elements.len().into()],
                        rest.span,
                    );
                    self.destructure(rest, found);
                }
            }
            PatternKind::Dictionary(entries) => {
                for (key, entry) in entries {
                    let found = self.call(
                        "erlang",
                        "map_get",
                        vec![
                            long_symbol(key).unwrap_or_else(|| Core::Constant(constant(key))),
                            value.clone(),
                        ],
                        entry.span,
                    );
                    self.destructure(entry, found);
                }
            }
            _ => {
                let (head, mut tests) = self.tests(pattern);
                tests.later.insert(0, (value.clone(), head));
                let outcome = self.attempt(&tests.later, &tests.bindings, None);
                let (matched, bindings) = self.matched(&tests.bindings);
                let failure = Core::remote(
                    "erlang",
                    "error",
                    vec![Core::tuple(vec![Core::atom("badmatch"), value])],
                    self.source.line(pattern.span),
                );
                let failure = Head::pattern(self.fresh()).then(failure);
                self.code.narrow(outcome, matched, failure);
                bindings.into_iter().for_each(|(local, var)| self.write(local, var.into()));
            }
        }
    }
}
