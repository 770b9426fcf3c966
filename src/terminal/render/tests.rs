//! How diagnostics look, and that no text or span can break that.

use std::sync::Arc;

use insta::assert_snapshot;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::diagnostics::Source;

/// The last `part` in `source`.
fn place(source: &Arc<Source>, part: &str) -> Place {
    let start = source.text.rfind(part).unwrap();
    Place::new(source, start..start + part.len())
}

fn error_at(text: &str, part: &str) -> String {
    human(&Diagnostic::error("wrong").at(place(&Source::new("a.bt", text), part)), false)
}

#[test]
fn a_diagnostic_has_its_lead_word_category_place_and_help() {
    let source = Source::new("src/main.bt", "Object subclass: Main\n  run => Dictionry new\n");
    let warning = Diagnostic::warning("unknown class `Dictionry`")
        .with_category(Category::UnresolvedClass)
        .at(place(&source, "Dictionry"))
        .with_help("did you mean `Dictionary`?");
    assert_snapshot!(human(&warning, false), @r"
    warning: unknown class `Dictionry` [unresolved-class]
       ,-[src/main.bt:2:10]
     2 |   run => Dictionry new
       :          ^^^^^^^^^
       `----
      help: did you mean `Dictionary`?
    ");
    assert!(human(&warning, true).contains("\x1b["));
}

#[test]
fn messages_keep_their_lines_and_are_never_wrapped() {
    let hint = Diagnostic::hint("one\ntwo").with_help("three\nfour");
    assert_eq!(human(&hint, false), "hint: one\n      two\n  help: three\n        four");
    let long = "word ".repeat(90) + "end";
    let error = Diagnostic::error(&long).with_help(&long);
    assert_eq!(human(&error, false), format!("error: {long}\n  help: {long}"));
}

#[test]
fn labels_lie_on_the_same_line_on_another_or_in_another_file() {
    let source = Source::new("a.bt", "first\nlow + high\n");
    let error = Diagnostic::error("wrong")
        .at(place(&source, "high"))
        .with_label(place(&source, "low"), "same line")
        .with_label(place(&source, "first"), "other line")
        .with_label(place(&Source::new("b.bt", "far"), "far"), "other file");
    assert_snapshot!(human(&error, false), @r"
    error: wrong
       ,-[a.bt:2:7]
     2 | low + high
       : ^|^   ^^^^
       :  `-- same line
       `----
       ,-[a.bt:1:1]
     1 | first
       : ^^|^^
       :   `-- other line
       `----
       ,-[b.bt:1:1]
     1 | far
       : ^|^
       :  `-- other file
       `----
    ");
    assert_eq!(
        json(&error)["labels"][2],
        json!({ "message": "other file", "file": "b.bt", "line": 1, "column": 1 })
    );
}

#[test]
fn a_label_names_the_place_itself_or_a_part_of_it() {
    let source = Source::new("a.bt", "low + top");
    let error = Diagnostic::error("wrong")
        .at(place(&source, "low + top"))
        .with_label(place(&source, "low + top"), "all")
        .with_label(place(&source, "top"), "part");
    assert_snapshot!(human(&error, false), @r"
    error: wrong
       ,-[a.bt:1:1]
     1 | low + top
       : ^^^^|^^^^
       :     `-- all
       `----
       ,-[a.bt:1:7]
     1 | low + top
       :       ^|^
       :        `-- part
       `----
    ");
}

#[test]
fn columns_count_characters_and_carets_follow_their_width() {
    assert_snapshot!(error_at("\té 日本 oops", "oops"), @r"
    error: wrong
       ,-[a.bt:1:7]
     1 |     é 日本 oops
       :            ^^^^
       `----
    ");
}

#[test]
fn an_empty_line_and_the_end_of_a_file_get_a_caret() {
    assert!(error_at("", "").contains("[a.bt:1:1]\n 1 | \n   : ^\n"));
    assert!(error_at("go\n", "").contains("[a.bt:2:1]\n 2 | \n   : ^\n"));
    assert!(error_at("go", "").contains("[a.bt:1:3]\n 1 | go\n   :   ^\n"));
    assert!(error_at("go\non", "o\non").contains("[a.bt:1:2]\n 1 | go\n   :  ^\n"));
}

#[test]
fn control_characters_are_spelt_out_in_lines_and_paths() {
    let source = Source::new("a\x1b\n.bt", "\x1b[0m\u{202e} oops");
    assert_snapshot!(human(&Diagnostic::error("\x07").at(place(&source, "oops")), false), @r"
    error: \u{7}
       ,-[a\u{1b}\n.bt:1:7]
     1 | \u{1b}[0m\u{202e} oops
       :                   ^^^^
       `----
    ");
}

#[test]
fn credentials_are_masked_wherever_a_line_is_cut() {
    assert!(error_at("https://me:pw@host oops", "oops").contains("https://*****@host oops"));
    for padding in 0..600 {
        let url = format!("https://{}@host", "Q".repeat(40));
        let text = format!("{}{url}{}", " ".repeat(padding), " ".repeat(600 - padding));
        let source = Source::new("a.bt", &text);
        let error = Diagnostic::error(&text)
            .at(Place::new(&source, 300..301))
            .with_label(Place::new(&source, 0..1), &text)
            .with_help(&text);
        assert!(!json(&error).to_string().contains('Q'), "after {padding} spaces");
    }
}

#[test]
fn a_long_line_is_clipped_around_the_place() {
    let half = "é".repeat(500_000);
    let (before, after) = ("é".repeat(60), "é".repeat(56));
    assert_eq!(
        error_at(&format!("{half}oops{half}"), "oops"),
        format!(
            "error: wrong\n   ,-[a.bt:1:500001]\n 1 | ...{before}oops{after}...\n   : {}^^^^\n   `----\n",
            " ".repeat(63)
        )
    );
    assert!(error_at(&half, &half).len() < 1000);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 512,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_span_of_any_text_is_shown_at_its_place(
        text in "([a \t\n\r\x1b\u{0}é日😀\u{301}\u{202e}@]|://|x{70}){0,40}",
        (start, end) in (0..300_usize, 0..300_usize),
        labels in prop::collection::vec((0..300_usize, 0..9_usize), 0..4),
    ) {
        let source = Source::new("a.bt", text);
        let at = |span| Place { source: Arc::clone(&source), span };
        let mut error = Diagnostic::error("wrong").at(at(start..end));
        for (number, (start, length)) in labels.iter().enumerate() {
            error = error.with_label(at(*start..start + length), format!("label {number}"));
        }
        let before = &source.text[..source.text.floor_char_boundary(start)];
        let line = before.split('\n').count();
        let column = before.rsplit('\n').next().unwrap().chars().count() + 1;
        let (plain, position) = (human(&error, false), format!("a.bt:{line}:{column}"));
        prop_assert!(plain.lines().nth(1).unwrap().ends_with(&format!("[{position}]")), "{plain}");
        prop_assert!(human(&error, true).contains(&position));
        prop_assert_eq!(json(&error)["column"].clone(), column);
        prop_assert_eq!(plain.matches("`-- label").count(), labels.len());
        prop_assert!(!plain.contains(|c: char| c.is_control() && c != '\n'), "{plain:?}");
    }
}
