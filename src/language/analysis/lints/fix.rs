//! Applies the fixes of a file's lints.

use crate::diagnostics::{Edit, apply_fixes};
use crate::language::syntax::{Token, TokenKind, Tree};

/// `text` with as many of `fixes` as fit together, and how many that is. It is `None` if there are
/// none, or if the result would not parse or would have other comments.
pub fn fixed<'a>(
    text: &str,
    fixes: impl IntoIterator<Item = &'a [Edit]>,
) -> Option<(String, usize)> {
    let (new_text, count) = apply_fixes(text, fixes);
    if count == 0 {
        return None;
    }
    let (old, new) = (Tree::parse(text), Tree::parse(&new_text));
    (new.errors().is_empty() && comments(&old).eq(comments(&new))).then_some((new_text, count))
}

fn comments(tree: &Tree) -> impl Iterator<Item = &str> {
    let is_comment = |it: &Token| matches!(it.kind(), TokenKind::Comment | TokenKind::DocComment);
    tree.tokens().filter(is_comment).map(Token::text)
}
