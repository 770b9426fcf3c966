//! Prints a file in the standard layout, which `docs/formatting.md` describes.
//!
//! A `Formatter` visits the tokens in the order of the source and builds a `Doc`, which the
//! `printer` breaks into lines. `equivalence` then compares the result with the source. This layer
//! knows one file, and nothing of what its names mean.

mod collections;
mod comments;
mod declarations;
mod doc;
mod equivalence;
mod expressions;
mod order;
mod parts;
mod printer;
mod spelling;
mod statements;
mod tokens;

use super::Finding;
use super::syntax::Tree;
use comments::Comments;

/// The columns of a line, each byte counted as one.
const WIDTH: usize = 80;
const INDENT: usize = 2;

#[derive(Debug, PartialEq)]
pub enum FormatError {
    /// The first syntax error of the text.
    Syntax(Box<Finding>),
    /// The result would not mean what the text does, or would lack a comment. This is our bug.
    NotEquivalent,
}

/// `text` in the standard layout, with `\n` line ends. It needs a stack of [`super::STACK_SIZE`].
pub fn format(text: &str) -> Result<String, FormatError> {
    let tree = Tree::parse(text);
    if let Some(error) = tree.errors().first() {
        return Err(FormatError::Syntax(error.clone().into()));
    }
    let formatted = printer::print(&Formatter { comments: Comments::of(&tree) }.file(&tree));
    if formatted == text || equivalence::holds(&tree, &Tree::parse(&formatted)) {
        Ok(formatted)
    } else {
        Err(FormatError::NotEquivalent)
    }
}

struct Formatter<'t> {
    comments: Comments<'t>,
}
