//! Any text parses, prints back, and either compiles or is explained.

use beamtalk::language::syntax::Tree;
use beamtalk::language::{FileId, Finding, Options};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::support::{World, seeded, sources_in};

const TOKENS: &str = "Object Actor subclass: A a b self super nil class state: field: classState: \
    sealed typed internal native: Protocol define: type = => -> :: := ^ . ; ! , | >> << + - ( ) [ ] \
    { } #( #[ #{ #a #a:b: #'x' \" \"a\" \"{a}\" $a $ 1 1.5 16rF 1e999 :x at: put: match: when: _ ... \
    self.a ifTrue: whileTrue: to: do: @expect @primitive */ // /// é /* \n \n\u{20}\u{20}";

fn token() -> impl Strategy<Value = &'static str> {
    select(TOKENS.split(' ').collect::<Vec<_>>())
}

fn survives(text: &str) -> Result<(), TestCaseError> {
    prop_assert_eq!(Tree::parse(text).to_string(), text);
    prop_assert_eq!(Tree::parse_statements(text).to_string(), text);
    let world = World::of_one(text);
    let outcome = world.program.compile(FileId::default(), text, Options::default());
    prop_assert_eq!(outcome.findings.iter().any(Finding::is_error), outcome.module.is_none());
    prop_assert_eq!(&outcome.findings, &world.findings());
    for finding in &outcome.findings {
        prop_assert!(text.get(finding.span().range()).is_some(), "{:?}", finding);
        prop_assert!(finding.help.is_some(), "{:?}", finding);
    }
    Ok(())
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn any_text(text in "(?s).{0,60}") {
        survives(&text)?;
    }

    #[test]
    fn any_tokens(
        head in select(&["", "Actor subclass: A\n  ", "Value subclass: A\n  go: a => "][..]),
        tokens in prop::collection::vec(token(), 0..12),
    ) {
        survives(&format!("{head}{}", tokens.join(" ")))?;
    }

    #[test]
    fn a_damaged_file(
        text in select(sources_in("tests/suite")),
        edits in prop::collection::vec((any::<Index>(), 0..8usize, token()), 1..4),
    ) {
        let mut characters: Vec<char> = text.chars().collect();
        for (at, cut, token) in edits {
            let start = at.index(characters.len());
            characters.splice(start..characters.len().min(start + cut), token.chars());
        }
        survives(&characters.into_iter().collect::<String>())?;
    }

    #[test]
    fn a_broken_line_hides_nothing_in_the_methods_around_it(
        tokens in prop::collection::vec(
            token().prop_filter("it ends with its line", |it| !it.contains('\n') && *it != "/*"),
            1..8,
        ),
    ) {
        let line = tokens.join(" ");
        let text = format!("Object subclass: A\n  one => early\n  two: a =>\n    1. {line} \n  three => late\n");
        let findings = World::of_one(&text).findings();
        for message in ["undefined variable `early`", "undefined variable `late`"] {
            prop_assert!(findings.iter().any(|it| it.message == message), "{:?}", findings);
        }
    }
}
