//! Completes commands, classes, variables and selectors.

use std::collections::{BTreeMap, BTreeSet};

use super::COMMANDS;
use super::classes::View;
use crate::language::syntax::Side;

pub struct Completer {
    pub view: View,
    /// The class of each.
    pub variables: BTreeMap<String, String>,
}

impl Completer {
    /// What may follow `before`.
    fn words(&self, before: &str) -> BTreeSet<&str> {
        let View { program, unit } = &self.view;
        let classes = program.class_names(*unit);
        let before = before.trim_end();
        let receiver = &before[word_start(before)..];
        let follows_value = !receiver.is_empty() || before.ends_with([')', ']', '}', '"', ';']);
        if before == ":" {
            return COMMANDS.iter().map(|(name, ..)| &name[1..]).collect();
        } else if !follows_value || before.starts_with(':') {
            return classes.into_iter().chain(self.variables.keys().map(String::as_str)).collect();
        }
        let known = match self.variables.get(receiver) {
            Some(class) => program.selectors_of(*unit, class, Side::Instance),
            None => program.selectors_of(*unit, receiver, Side::Class),
        };
        known.unwrap_or_else(|| {
            classes
                .iter()
                .filter_map(|it| program.selectors_of(*unit, it, Side::Instance))
                .flatten()
                .collect()
        })
    }
}

fn word_start(text: &str) -> usize {
    text.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len()
}

impl rustyline::completion::Completer for Completer {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &rustyline::Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let start = word_start(&line[..cursor]);
        // The rest of a selector comes after its first argument.
        let first_keyword = |word: &'_ str| word.split_inclusive(':').next().map(str::to_owned);
        let words = self.words(&line[..start]).into_iter();
        let words: BTreeSet<_> = words
            .filter(|it| it.starts_with(&line[start..cursor]))
            .filter_map(first_keyword)
            .collect();
        Ok((start, words.into_iter().collect()))
    }
}

impl rustyline::hint::Hinter for Completer {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Completer {}

impl rustyline::validate::Validator for Completer {}

impl rustyline::Helper for Completer {}
