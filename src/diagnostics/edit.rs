//! Changes to a text, as data.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Edit {
    /// The bytes to replace.
    pub range: Range<usize>,
    pub text: String,
}

impl Edit {
    pub fn replace(range: Range<usize>, text: impl Into<String>) -> Self {
        Self { range, text: text.into() }
    }

    pub fn delete(range: Range<usize>) -> Self {
        Self::replace(range, "")
    }
}

/// The new text, and how many of `fixes` it has. A fix is left out whole if it overlaps or touches
/// an earlier one, since it was made for text that is then gone.
pub fn apply_fixes<'a>(text: &str, fixes: impl IntoIterator<Item = &'a [Edit]>) -> (String, usize) {
    let (mut taken, mut count) = (BTreeMap::<usize, &Edit>::new(), 0);
    for edits in fixes.into_iter().filter(|edits| !edits.is_empty()) {
        let is_free = |Edit { range, .. }: &Edit| {
            let nearest = taken.range(..=range.end).next_back();
            nearest.is_none_or(|(_, other)| other.range.end < range.start)
        };
        if edits.iter().all(is_free) {
            taken.extend(edits.iter().map(|edit| (edit.range.start, edit)));
            count += 1;
        }
    }
    let (mut fixed, mut copied) = (String::with_capacity(text.len()), 0);
    for edit in taken.values() {
        fixed += &text[copied..edit.range.start];
        fixed += &edit.text;
        copied = edit.range.end;
    }
    (fixed + &text[copied..], count)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fix_that_meets_an_earlier_one_is_left_out_whole() {
        let first = [Edit::replace(2..4, "x")];
        let overlapping = [Edit::delete(0..1), Edit::delete(3..5)];
        let touching = [Edit::delete(4..5)];
        let apart = [Edit::delete(7..8), Edit::replace(0..0, "<")];
        let fixes = [&first[..], &overlapping, &touching, &[], &apart];
        assert_eq!(apply_fixes("01234567", fixes), ("<01x456".into(), 2));
    }
}
