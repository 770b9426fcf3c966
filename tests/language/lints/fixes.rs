//! The fixes that only remove punctuation leave the compiled code as it was.

use beamtalk::encode_core;
use beamtalk::language::{Options, fixed};
use proptest::prelude::*;

use super::method;
use crate::support::{World, seeded};

/// One line, with parentheses wherever they may be, needed or not.
fn expression() -> impl Strategy<Value = String> {
    let atoms = ["a", "b", "1", "-2", "1.5", "#s", "#at:put:", "#+", "$x", "\"t\"", "nil", "A"];
    let atom = prop::sample::select(atoms.to_vec()).prop_map(String::from);
    let forms = [
        "(X)",
        "( X )",
        "(X) size",
        "(X size)",
        "(X)size",
        "(X) + (Y)",
        "(X)-(Y)",
        "X * Y",
        "((X) at:(Y))",
        "#((X), (Y))",
        "#{(X) => (Y)}",
        "{(X),(Y)}",
        "[(X).(Y).]",
        "[:x | X.]",
        "(a ifTrue: [^(X).])",
        "(a match: [1 -> (X); _ -> (Y)])",
        "((X) foo; bar: (Y))",
    ];
    atom.prop_recursive(3, 12, 2, move |inner| {
        let parts = (prop::sample::select(forms.to_vec()), inner.clone(), inner);
        parts.prop_map(|(form, x, y)| form.replace('X', &x).replace('Y', &y))
    })
}

/// The compiled code, if there is no error, and the text after one pass of fixes.
fn compile_and_fix(text: &str) -> Option<(Vec<u8>, Option<String>)> {
    let world = World::of_one(text);
    let outcome = world.program.compile(world.sources[0].0, text, Options::default());
    let fixes = Vec::from_iter(outcome.lints.iter().map(|lint| &lint.edits[..]));
    let next = fixed(text, fixes.iter().copied()).map(|(text, _)| text);
    assert_eq!(next.is_some(), fixes.iter().any(|edits| !edits.is_empty()), "{text}");
    Some((encode_core(&outcome.module?), next))
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_fixed_method_compiles_to_the_same_code(first in expression(), last in expression()) {
        let Some((code, mut next)) = compile_and_fix(&method(&format!("{first}.\n^{last}."))) else {
            return Err(TestCaseError::reject("it does not compile"));
        };
        prop_assert!(next.is_some());
        while let Some(text) = next {
            let (fixed_code, after) = compile_and_fix(&text).unwrap();
            prop_assert!(fixed_code == code, "{text}");
            next = after;
        }
    }
}
