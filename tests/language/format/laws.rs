//! Formatting keeps the tree and the comments, ignores the spacing, and is done after one pass.

use std::collections::HashSet;
use std::sync::LazyLock;

use beamtalk::language::syntax::{Mark, NodeKind, Token, TokenKind, Tree};
use beamtalk::language::{FormatError, format};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::samples;
use crate::support::{seeded, sources_in};

/// `?` stands for a number.
const COMMENTS: [&str; 7] = [
    " /* ? */ ",
    " // ?\n      ",
    " /// ?\n      ",
    "\n      // ?\n      ",
    "\n\n  /// ?\n  ",
    "\n      /* ? */ ",
    " /* ?\n   */ ",
];

const TOKENS: &str = "a A self class sealed state: at: => -> :: := ^ . ; ! , | - 1 #a @expect \n";

static FORMATTED: LazyLock<Vec<String>> = LazyLock::new(|| {
    let mut sources = ["runtime", "tests/suite", "fixtures"].map(sources_in).concat();
    sources.extend(samples::ALL.map(String::from));
    sources.iter().map(|text| format(text).unwrap()).collect()
});

/// Formats `text`, and checks the result with no help from the formatter's own comparison.
fn lawfully_formatted(text: &str) -> Option<String> {
    let formatted = match format(text) {
        Err(FormatError::Syntax(_)) => return None,
        other => other.unwrap_or_else(|_| panic!("not equivalent:\n{text}")),
    };
    let again = format(&formatted).unwrap();
    assert!(again == formatted, "{text}\n-- once:\n{formatted}\n-- twice:\n{again}");
    assert_eq!(contents(text), contents(&formatted), "{text}");
    Some(formatted)
}

/// Each node's kind and depth, and each comment without its spaces. Sorted, since members move.
fn contents(text: &str) -> Vec<String> {
    let tree = Tree::parse(text);
    let nodes = tree.nodes().map(|it| format!("{:?} {}", it.kind(), it.ancestors().count()));
    let comments = tree.comments().map(|it| it.text().replace(char::is_whitespace, ""));
    let mut all: Vec<_> = nodes.chain(comments).collect();
    all.sort();
    all
}

/// The places between tokens.
fn boundaries(text: &str) -> Vec<usize> {
    let tree = Tree::parse(text);
    tree.tokens().map(|token| token.span().start as usize).chain([text.len()]).collect()
}

/// `text` with other spaces and line ends in its statements, where the grammar ignores them.
fn respaced(text: &str, mut choose: impl FnMut(&[&'static str]) -> &'static str) -> String {
    let tree = Tree::parse(text);
    let spans =
        |kind| Vec::from_iter(tree.nodes().filter(|it| it.kind() == kind).map(|it| it.span()));
    let (statements, strings) = (spans(NodeKind::Statement), spans(NodeKind::Interpolation));
    let starts: HashSet<_> = statements.iter().map(|span| span.start).collect();
    let ends: HashSet<_> = statements.iter().map(|span| span.end).collect();
    let tokens: Vec<_> = tree.tokens().filter(|it| it.kind() != TokenKind::Whitespace).collect();
    let mut result = tokens.first().map_or("", |token| token.text()).to_owned();
    for pair in tokens.windows(2) {
        let (left, right) = (pair[0], pair[1]);
        let gap = &text[left.span().end as usize..right.span().start as usize];
        let both = left.span().to(right.span());
        let is_fixed = left.kind().is_trivia()
            || right.kind().is_trivia()
            || gap.contains("\n\n")
            || strings.iter().any(|string| string.contains(both));
        let starts_statement = starts.contains(&right.span().start);
        let is_in_statement = statements.iter().any(|statement| statement.contains(both));
        result.push_str(if is_fixed {
            gap
        } else if starts_statement && ends.contains(&left.span().end) {
            choose(&[". ", " .\n\t\t\t", "\n         "])
        } else if starts_statement || is_in_statement && may_end_line(left, right) {
            choose(&[" ", "   ", "\n     ", " \n            "])
        } else if gap == " " {
            choose(&[" ", "  ", "\t"])
        } else {
            gap
        });
        result.push_str(right.text());
    }
    result
}

fn may_end_line(left: Token<'_>, right: Token<'_>) -> bool {
    use Mark::*;
    left.kind().nesting() > 0
        || right.kind().nesting() < 0
        || left.kind() == TokenKind::Keyword
        || right.kind() == TokenKind::Keyword
        || matches!(left.kind(), TokenKind::Mark(Comma | Semicolon | Assign | Caret | Bar | Plus))
        || matches!(right.kind(), TokenKind::Mark(DoublePlus | Semicolon | Star))
}

#[test]
fn formatted_code_stays_as_it_is() {
    assert!(FORMATTED.len() > 200);
    for text in FORMATTED.iter() {
        assert_eq!(format(text).as_ref(), Ok(text));
    }
}

#[test]
fn a_comment_may_stand_between_any_two_tokens() {
    let mut tried = 0;
    for sample in samples::ALL {
        for (number, at) in boundaries(sample).into_iter().enumerate() {
            let comment = COMMENTS[number % COMMENTS.len()];
            let text = format!("{}{comment}{}", &sample[..at], &sample[at..]);
            tried += usize::from(lawfully_formatted(&text).is_some());
        }
    }
    assert!(tried > 500, "{tried}");
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn spacing_does_not_matter(
        text in select(&FORMATTED[..]),
        choices in prop::collection::vec(any::<Index>(), 97),
    ) {
        let mut choices = choices.iter().cycle();
        let scrambled = respaced(&text, |options| options[choices.next().unwrap().index(options.len())]);
        prop_assert_eq!(format(&scrambled), Ok(text), "{}", scrambled);
    }

    #[test]
    fn comments_and_stray_tokens_may_crowd_one_place(
        sample in select(&samples::ALL[..]),
        place in any::<Index>(),
        insertions in prop::collection::vec(
            (0..4usize, prop_oneof![
                3 => select(&COMMENTS[..]).prop_map(String::from),
                1 => select(Vec::from_iter(TOKENS.split(' '))).prop_map(|it| format!(" {it} ")),
            ]),
            1..6,
        ),
    ) {
        let mut text = sample.to_owned();
        let first = place.index(boundaries(sample).len());
        for (number, (distance, insertion)) in insertions.into_iter().enumerate() {
            let places = boundaries(&text);
            let mut longer = text.clone();
            let at = places[(first + distance) % places.len()];
            longer.insert_str(at, &insertion.replace('?', &number.to_string()));
            if Tree::parse(&longer).errors().is_empty() {
                text = longer;
            }
        }
        prop_assert!(lawfully_formatted(&text).is_some());
    }
}
