//! Our reading and writing of Erlang terms, judged by Erlang's own.

use std::fs;

use beamtalk::Term;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::Sandbox;

#[test]
fn erlang_reads_both_forms_alike_and_we_read_its_answer() {
    let integers = [0, 255, -1, 1 << 31, i64::MAX, i64::MIN].map(Term::Integer);
    let atoms = ["ok", "end", "It's", "", "é😀\n"].map(Term::atom);
    let term = Term::tuple([
        Term::list(integers),
        Term::list(atoms),
        Term::list([1, 2].map(Term::Integer)),
        Term::list([0.1, -1e300].map(Term::Float)),
        Term::binary(b"\0\"\\\xFF"),
        Term::map([("empty", Term::list([]))]),
    ]);
    let sandbox = Sandbox::new().with("text", format!("{term}.")).with("ours", term.encode());
    sandbox
        .erlang(
            r#"{ok, [Term]} = file:consult("text"), {ok, Ours} = file:read_file("ours"),
            ok = file:write_file("theirs", term_to_binary(Term)), Term =:= binary_to_term(Ours)"#,
        )
        .stdout_is("true");
    let theirs = fs::read(sandbox.path("theirs")).unwrap();
    assert_eq!(Term::decode(&theirs), Some(term));
    assert!((0..theirs.len()).all(|length| Term::decode(&theirs[..length]).is_none()));
}

fn any_term() -> impl Strategy<Value = Term> {
    let leaf = prop_oneof![
        any::<i32>().prop_map(|number| Term::Integer(number.into())),
        ".{0,8}".prop_map(Term::atom),
        ".{0,8}".prop_map(Term::string),
        "[ -~]{0,8}".prop_map(|text| Term::binary(text.as_bytes())),
    ];
    leaf.prop_recursive(4, 30, 5, |inner| {
        let items = prop::collection::vec(inner, 0..5);
        prop_oneof![items.clone().prop_map(Term::list), items.prop_map(Term::tuple)]
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_written_term_is_consulted_back(term in any_term()) {
        let read = Term::consult(&format!("% A comment.\n{term}.\n"));
        prop_assert_eq!(read.iter().map(Term::to_string).collect::<Vec<_>>(), [term.to_string()]);
    }

    #[test]
    fn what_follows_a_term_cannot_hide_it(rest in r#"[\[\]{}<>"'$\\%#.,|a-cé0-9 \n-]{0,40}"#) {
        prop_assert_eq!(Term::consult(&format!("first.\n{rest}")).remove(0), Term::atom("first"));
    }
}
