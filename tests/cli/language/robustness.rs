//! No text makes the compiler panic, and the Core Erlang that it shows is real Core Erlang.

use std::fs;
use std::path::Path;

use beamtalk::language::{self, File, Options, Program, Severity, Unit, UnitKind};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::support::{Run, Sandbox};

const TOKENS: &str = "Object Actor subclass: A a b self super nil class state: field: classState: \
    sealed typed internal native: Protocol define: type = => -> :: := ^ . ; ! , | >> << + - ( ) [ ] \
    { } #( #[ #{ #a #a:b: #'x' \" \"a\" \"{a}\" $a $ 1 1.5 16rF 1e999 :x at: put: match: when: _ ... \
    self.a ifTrue: whileTrue: to: do: @expect @primitive /* */ // /// é \n \n\u{20}\u{20}";

fn compiles_or_explains(text: &str) -> Result<(), TestCaseError> {
    let interface = language::interface(text);
    let program = Program::new(vec![Unit {
        package: "p".into(),
        kind: UnitKind::Library,
        dependencies: Vec::new(),
        strict_deps: false,
        files: vec![File {
            path: "src/a.bt".into(),
            module: "a".into(),
            interface: interface.into(),
        }],
    }]);
    let compiled = program.compile(0, 0, text, Options::default());
    let failed = compiled.diagnostics.iter().any(|found| found.severity == Severity::Error);
    prop_assert_eq!(failed, compiled.module.is_none());
    for found in &compiled.diagnostics {
        let span = found.span.start as usize..found.span.end as usize;
        prop_assert!(text.get(span).is_some(), "{:?}", found);
    }
    Ok(())
}

fn real_sources() -> Vec<String> {
    let suite = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/suite/test");
    let files = walkdir::WalkDir::new(suite).sort_by_file_name().into_iter().map(Result::unwrap);
    files.filter_map(|file| fs::read_to_string(file.path()).ok()).collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1500,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_text_compiles_or_is_explained(text in "(?s).{0,60}") {
        compiles_or_explains(&text)?;
    }

    #[test]
    fn any_tokens_compile_or_are_explained(
        head in select(&["", "Actor subclass: A\n  ", "Value subclass: A\n  go: a => "][..]),
        tokens in prop::collection::vec(select(TOKENS.split(' ').collect::<Vec<_>>()), 0..12),
    ) {
        compiles_or_explains(&format!("{head}{}", tokens.join(" ")))?;
    }

    #[test]
    fn a_damaged_file_compiles_or_is_explained(
        text in select(real_sources()),
        at in any::<Index>(),
        cut in 0..8usize,
        token in select(TOKENS.split(' ').collect::<Vec<_>>()),
    ) {
        let mut characters: Vec<char> = text.chars().collect();
        let start = at.index(characters.len());
        characters.splice(start..characters.len().min(start + cut), token.chars());
        compiles_or_explains(&characters.into_iter().collect::<String>())?;
    }
}

#[test]
fn the_readable_core_compiles_with_erlc_and_runs() {
    let source = r#"Object subclass: Main
  class run =>
    total := 0.5
    1 to: 3 do: [:i | i > 2 ifTrue: [total := total + i]]
    #(1, 2) do: [:each | total := total + each]
    <<first:8, rest/binary>> := "é'x"
    kind := #{#'it' => #[1]} match: [#{#it => #[one]} when: [one > 0] -> #found; _ -> #lost]
    "{total} {first} {kind}"
"#;
    let sandbox = Sandbox::package("shop").with("src/main.bt", source);
    sandbox.beamtalk(&["build"]).succeeds();
    fs::remove_file(sandbox.path("_build/dev/ebin/bt@shop@main.beam")).unwrap();
    let arguments = ["-o", "_build/dev/ebin", "_build/dev/core/bt@shop@main.core"];
    sandbox.program("erlc").args(arguments).run().succeeds();
    sandbox.erlang("'bt@shop@main':'class run'(nil)").stdout_is(r#"<<"6.5 195 found">>"#);
}
