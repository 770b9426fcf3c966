//! Collection literals, binaries and interpolated strings, of any length.

use super::TAG;
use super::core::{Constant, Core};
use super::expression::constant;
use super::method::Lowering;
use crate::language::syntax::{Expr, Segment, Special, Specifier, StringPart};

/// A function of the VM can hold only so many values at once, and more take quadratic time to
/// compile. So a literal that computes more than this many gathers them in a list as it goes.
const AT_ONCE: usize = 32;

enum Elements<T> {
    Few(Vec<T>),
    /// A list of them.
    Many(Core),
}

impl<'a> Lowering<'a, '_> {
    pub fn list(&mut self, elements: &[Expr<'a>], tail: Option<Expr<'a>>) -> Core {
        let elements = self.elements(elements);
        match (elements, tail.map(|tail| self.value(tail))) {
            (Elements::Few(few), None) => Core::list(few),
            (Elements::Few(few), Some(tail)) => Core::List(few, Box::new(tail)),
            (Elements::Many(list), None) => list,
            (Elements::Many(list), Some(tail)) => Core::bif("++", vec![list, tail]),
        }
    }

    pub fn tuple(&mut self, elements: &[Expr<'a>]) -> Core {
        match self.elements(elements) {
            Elements::Few(few) => Core::tuple(few),
            Elements::Many(list) => Core::bif("list_to_tuple", vec![list]),
        }
    }

    pub fn array(&mut self, elements: &[Expr<'a>]) -> Core {
        let data = self.map(elements.len(), |this, at| (at.into(), this.value(elements[at])));
        Core::record([(TAG, Core::atom("Array")), ("data", self.bind(data))])
    }

    pub fn dictionary(&mut self, entries: &[(Expr<'a>, Expr<'a>)]) -> Core {
        self.map(entries.len(), |this, at| (this.value(entries[at].0), this.value(entries[at].1)))
    }

    pub fn interpolation(&mut self, parts: &[StringPart<'a>]) -> Core {
        let text = |this: &mut Self, at: usize| {
            let part = match &parts[at] {
                StringPart::Text(text) => return Core::Constant(constant(text)),
                StringPart::Value(part) => *part,
            };
            match this.value(part) {
                text @ Core::Constant(Constant::Binary(_)) => text,
                value if this.is_character(part) => this.send_to_character(
                    value,
                    &Special::AsString.into(),
                    Vec::new(),
                    part.span(),
                ),
                value => this.call("beamtalk_print", "display_string", vec![value], part.span()),
            }
        };
        let texts = match self.gather(parts.len(), text, Clone::clone) {
            Elements::Few(mut few) => {
                few.retain(|text| !text.is_same(&Core::binary("")));
                Core::list(few)
            }
            Elements::Many(list) => list,
        };
        Core::bif("iolist_to_binary", vec![texts])
    }

    pub fn binary(&mut self, segments: &[Segment<'a, Expr<'a>>]) -> Core {
        let encoded = |this: &mut Self, at: usize| {
            let segment = &segments[at];
            let content = segment.content().map_or("default", Specifier::text);
            let is_order = |it: &&Specifier| matches!(it, Specifier::Little | Specifier::Native);
            let order = segment.specifiers.iter().find(is_order).unwrap_or(&Specifier::Big);
            let mut arguments = vec![Core::atom(content), Core::atom(order.text())];
            arguments.extend(segment.operands().map(|operand| this.value(operand)));
            this.call("beamtalk_segment", "encode", arguments, segment.value.span())
        };
        let pieces = match self.gather(segments.len(), encoded, Clone::clone) {
            Elements::Few(few) => Core::list(few),
            Elements::Many(list) => list,
        };
        Core::bif("list_to_bitstring", vec![pieces])
    }

    fn elements(&mut self, elements: &[Expr<'a>]) -> Elements<Core> {
        self.gather(elements.len(), |this, at| this.value(elements[at]), Clone::clone)
    }

    fn map(&mut self, count: usize, pair: impl Fn(&mut Self, usize) -> (Core, Core)) -> Core {
        match self.gather(count, pair, |pair| Core::tuple(vec![pair.0.clone(), pair.1.clone()])) {
            Elements::Few(pairs) => Core::map(pairs),
            Elements::Many(list) => Core::remote("maps", "from_list", vec![list], 0),
        }
    }

    fn gather<T>(
        &mut self,
        count: usize,
        lower: impl Fn(&mut Self, usize) -> T,
        as_term: impl Fn(&T) -> Core,
    ) -> Elements<T> {
        let (mut pending, mut computed, mut reversed) = (Vec::new(), 0, None);
        let onto = |this: &mut Self, pending: &[T], reversed: Option<Core>| {
            let (terms, rest) = (pending.iter().map(&as_term), reversed.unwrap_or(Core::list([])));
            this.bind(Core::remote("lists", "reverse", vec![Core::list(terms), rest], 0))
        };
        for at in 0..count {
            let element = lower(self, at);
            computed += usize::from(!matches!(as_term(&element), Core::Constant(_)));
            pending.push(element);
            if computed > AT_ONCE {
                reversed = Some(onto(self, &pending, reversed));
                (pending, computed) = (Vec::new(), 0);
            }
        }
        if reversed.is_none() {
            return Elements::Few(pending);
        }
        let reversed = onto(self, &pending, reversed);
        Elements::Many(self.bind(Core::remote("lists", "reverse", vec![reversed], 0)))
    }
}
