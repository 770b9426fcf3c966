//! Our reading and writing of Erlang terms, judged by Erlang's own.

use std::fs;

use beamtalk::beam::Term;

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
