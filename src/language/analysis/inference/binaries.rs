//! Whether `<<…>>` makes a Binary or a Bitstring.

use super::Inference;
use crate::language::syntax::{Expr, ExprKind, Literal, Segment, Specifier};
use crate::language::types::{Evidence, Standard, Ty};

impl<'t> Inference<'t, '_, '_> {
    pub fn binary(&mut self, segments: &[Segment<'t, Expr<'t>>]) -> Ty<'t> {
        for operand in segments.iter().flat_map(Segment::operands) {
            self.expression(operand);
        }
        match segments.iter().map(odd_bits).sum::<Option<u64>>() {
            Some(bits) if bits % 8 == 0 => self.types.of(Standard::Binary),
            Some(_) => self.types.of(Standard::Bitstring),
            None => self.any_bits(),
        }
    }

    pub fn any_bits(&self) -> Ty<'t> {
        let members = [Standard::Binary, Standard::Bitstring].map(|class| self.types.of(class));
        self.types.union(members, Evidence::Inferred)
    }
}

/// How many bits it has beyond whole bytes, if its text says.
fn odd_bits(segment: &Segment<'_, Expr<'_>>) -> Option<u64> {
    match (segment.content(), segment.size.map(Expr::kind)) {
        (Some(Specifier::Bits), None) => None,
        (Some(Specifier::Binary | Specifier::Float | Specifier::Utf8), _) | (_, None) => Some(0),
        (_, Some(ExprKind::Literal(Literal::Integer(size)))) => u64::try_from(size % 8).ok(),
        _ => None,
    }
}
