//! The class-side message that starts a program.

use std::ffi::OsString;
use std::fmt;

use crate::erlang::Term;
use crate::naming;

/// Both names become atoms.
const MAX_NAME: usize = 255;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub class: String,
    pub selector: String,
    arguments: Vec<OsString>,
}

impl Entry {
    /// The error says what to type instead.
    pub fn new(class: &str, selector: &str, arguments: Vec<OsString>) -> Result<Self, String> {
        if !naming::is_class_name(class) || class.len() > MAX_NAME {
            return Err(format!("'{class}' is not a class name: try `beamtalk run Main run`"));
        }
        let word = selector.strip_suffix(':').unwrap_or(selector);
        if !is_identifier(word) || selector.len() > MAX_NAME {
            return Err(format!(
                "'{selector}' cannot start a program: use a unary selector, such as `run`, \
                 or one keyword, such as `main:`"
            ));
        }
        if word == selector && !arguments.is_empty() {
            return Err(format!(
                "`{selector}` takes no arguments: pass them to a keyword selector, \
                 as in `beamtalk run {class} {selector}: ARGS`"
            ));
        }
        Ok(Self { class: class.to_owned(), selector: selector.to_owned(), arguments })
    }

    /// Reads `Class selector`.
    pub fn parse(text: &str) -> Result<Self, String> {
        match text.split_whitespace().collect::<Vec<_>>()[..] {
            [class, selector] => Self::new(class, selector, Vec::new()),
            _ => Err(format!(
                "'{text}' is not an entry: write a class and a selector, as in \"Main run\""
            )),
        }
    }

    /// What a bare `beamtalk run` sends in a package with no `[application]`.
    pub fn main() -> Self {
        Self { class: "Main".to_owned(), selector: "run".to_owned(), arguments: Vec::new() }
    }

    /// The message's arguments: none, or one List of Strings.
    pub fn message_arguments(&self) -> Term {
        let strings =
            self.arguments.iter().map(|argument| Term::binary(argument.as_encoded_bytes()));
        Term::list(self.selector.ends_with(':').then(|| Term::list(strings)))
    }
}

impl fmt::Display for Entry {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} {}", self.class, self.selector)
    }
}

fn is_identifier(word: &str) -> bool {
    word.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
        && word.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}
