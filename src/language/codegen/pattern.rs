//! A pattern as the tests that Core Erlang makes of a value.

use super::TAG;
use super::core::{Atom, Constant, Core, Head, Var};
use super::expression::{constant, long_symbol};
use super::method::Lowering;
use crate::language::analysis::Local;
use crate::language::syntax::{Literal, Pattern, PatternKind, Reference, Segment, Specifier};

/// A pattern as Core Erlang can test it: one head, then calls whose results must match in turn.
#[derive(Default)]
pub struct Tests {
    guards: Vec<Core>,
    pub later: Vec<(Core, Head)>,
    pub bindings: Vec<(Local, Var)>,
}

impl<'a> Lowering<'a, '_> {
    pub fn tests(&mut self, pattern: Pattern<'a>) -> (Head, Tests) {
        let mut tests = Tests::default();
        let pattern = Some(self.pattern(pattern, &mut tests));
        (Head { pattern, guards: std::mem::take(&mut tests.guards) }, tests)
    }

    fn pattern(&mut self, pattern: Pattern<'a>, tests: &mut Tests) -> Core {
        let whole = self.fresh();
        let equals = |other: Core| Core::bif("=:=", vec![whole.into(), other]);
        match pattern.kind() {
            PatternKind::Missing | PatternKind::Wildcard => {}
            PatternKind::Literal(literal @ (Literal::String(_) | Literal::Float(_))) => {
                tests.guards.push(equals(Core::Constant(constant(&literal))));
            }
            PatternKind::Literal(literal) => match long_symbol(&literal) {
                Some(symbol) => tests.later.push((equals(symbol), Head::pattern(true))),
                None => return Core::Constant(constant(&literal)),
            },
            PatternKind::Variable(name) => {
                let local = self.names.local(name);
                match tests.bindings.iter().find(|(bound, _)| Some(*bound) == local) {
                    Some(&(_, first)) => {
                        tests.later.push((equals(first.into()), Head::pattern(true)))
                    }
                    None => tests.bindings.extend(local.map(|local| (local, whole))),
                }
            }
            PatternKind::Typed(inner, class) => {
                self.class_test(whole, &class, tests);
                return Core::Alias(whole, Box::new(self.pattern(inner, tests)));
            }
            PatternKind::Tuple(elements) => return Core::Tuple(self.patterns(&elements, tests)),
            PatternKind::List(elements, rest) => {
                let elements = self.patterns(&elements, tests);
                let tail = rest.map_or_else(|| Core::list([]), |rest| self.pattern(rest, tests));
                tests.guards.extend(rest.map(|_| Core::bif("is_list", vec![whole.into()])));
                return Core::Alias(whole, Box::new(Core::List(elements, Box::new(tail))));
            }
            PatternKind::Array(elements, rest) => {
                return self.array_pattern(whole, &elements, rest, tests);
            }
            PatternKind::Dictionary(entries) => {
                let entry = |(key, value)| (constant(&key), self.pattern(value, tests));
                return Core::MapPattern(entries.into_iter().map(entry).collect());
            }
            PatternKind::Result { is_ok, inner } => {
                return Core::MapPattern(vec![
                    (key(TAG), Core::atom("Result")),
                    (key("isOk"), is_ok.into()),
                    (key(if is_ok { "okValue" } else { "errReason" }), self.pattern(inner, tests)),
                ]);
            }
            PatternKind::Binary(segments) => self.binary_pattern(whole, &segments, tests),
        }
        whole.into()
    }

    fn array_pattern(
        &mut self,
        whole: Var,
        elements: &[Pattern<'a>],
        rest: Option<Pattern<'a>>,
        tests: &mut Tests,
    ) -> Core {
        let data = self.fresh();
        let size = Core::bif("map_size", vec![data.into()]);
        let comparison = if rest.is_some() { ">=" } else { "=:=" };
        tests.guards.push(Core::bif(comparison, vec![size, elements.len().into()]));
        let indexed = self.patterns(elements, tests).into_iter().enumerate();
        let indexed = indexed.map(|(index, element)| (Constant::Integer(index.into()), element));
        let contents = Core::Alias(data, Box::new(Core::MapPattern(indexed.collect())));
        if let Some(rest) = rest {
            let call = Core::remote(
                "beamtalk_pattern",
                "rest",
                vec![whole.into(), elements.len().into()],
                0,
            );
            self.test_later(call, tests, |this, tests| this.pattern(rest, tests));
        }
        let array =
            Core::MapPattern(vec![(key(TAG), Core::atom("Array")), (key("data"), contents)]);
        Core::Alias(whole, Box::new(array))
    }

    fn binary_pattern(&mut self, whole: Var, segments: &[Segment<'a>], tests: &mut Tests) {
        let layout =
            Core::list((0..segments.len()).map(|index| self.segment_layout(segments, index)));
        let call = Core::remote("beamtalk_pattern", "segments", vec![whole.into(), layout], 0);
        self.test_later(call, tests, |this, tests| {
            Core::Tuple(segments.iter().map(|segment| this.pattern(segment.value, tests)).collect())
        });
    }

    fn patterns(&mut self, patterns: &[Pattern<'a>], tests: &mut Tests) -> Vec<Core> {
        patterns.iter().map(|&pattern| self.pattern(pattern, tests)).collect()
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
    fn segment_layout(&mut self, segments: &[Segment<'a>], index: usize) -> Core {
        let Segment { value, size, specifiers } = &segments[index];
        let mut specifiers: Vec<_> =
            specifiers.iter().map(|specifier| Core::atom(specifier.text())).collect();
        let size = match (*size, value.kind()) {
            (Some(size), _) => {
                let local = size.as_variable().and_then(|name| self.names.local(name));
                match segments[..index].iter().position(|earlier| {
                    local.is_some()
                        && earlier.value.as_variable().and_then(|name| self.names.local(name))
                            == local
                }) {
                    Some(earlier) => Core::tuple(vec![Core::atom("segment"), (earlier + 1).into()]),
                    None => self.value(size),
                }
            }
            (None, PatternKind::Literal(Literal::String(text))) => {
                specifiers = vec![Core::atom(Specifier::Binary.text())];
                text.len().into()
            }
            (None, _) => Core::atom("default"),
        };
        Core::tuple(vec![size, Core::list(specifiers)])
    }

    fn class_test(&mut self, value: Var, class: &Reference, tests: &mut Tests) {
        let is = |test: &str| Core::bif(test, vec![value.into()]);
        let equals = |atom: &str| Core::bif("=:=", vec![value.into(), Core::atom(atom)]);
        tests.guards.push(match self.view.standard_name(&class.name) {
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
            _ => {
                let arguments = vec![value.into(), self.class_reference(&class.name, class.span)];
                return tests.later.push((
                    Core::remote("beamtalk_object", "isKindOf:", arguments, 0),
                    Head::pattern(true),
                ));
            }
        });
    }
}

fn key(name: &str) -> Constant {
    Constant::Atom(Atom::new(name))
}
