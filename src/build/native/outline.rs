//! What an Erlang file takes from other files, read from its text.
//!
//! Conditions such as `-ifdef` are not evaluated, so this may name more than the compiler reads.

use std::collections::BTreeSet;
use std::path::Path;
use std::{fs, io};

use serde::{Deserialize, Serialize};

use super::discovery::GRAMMARS;
use crate::beam::Token::{Atom, Mark, String as Text, Variable};
use crate::beam::tokens;
use crate::store::Digest;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Outline {
    pub digest: Digest,
    pub size: usize,
    /// The name in `-module`.
    pub module: Option<String>,
    pub includes: Vec<String>,
    pub behaviours: Vec<String>,
    pub transforms: Vec<String>,
    /// The modules that it calls, which matter if it runs during compilation.
    pub calls: BTreeSet<String>,
    /// Whether it mentions the macro `TEST`, or includes EUnit's header.
    pub has_tests: bool,
}

impl Outline {
    pub fn read(path: &Path) -> io::Result<Self> {
        let bytes = fs::read(path)?;
        let text = String::from_utf8_lossy(&bytes);
        let is_grammar = GRAMMARS.iter().any(|end| path.extension() == Some(end.as_ref()));
        let code = match is_grammar {
            true => text.split_once("Erlang code.").unwrap_or_default().1,
            false => &text,
        };
        let mut outline = Self {
            digest: Digest::of(&bytes),
            size: bytes.len(),
            module: None,
            includes: Vec::new(),
            behaviours: Vec::new(),
            transforms: Vec::new(),
            calls: BTreeSet::new(),
            has_tests: false,
        };
        let tokens = tokens(code);
        for start in 0..tokens.len() {
            match &tokens[start..] {
                [Mark('-'), Atom(attribute), Mark('('), Atom(value) | Text(value), ..]
                | [Mark('-'), Atom(attribute), Atom(value) | Text(value), ..] => {
                    outline.note(attribute, value.clone());
                }
                [Atom(option), Mark(','), Atom(module), Mark('}'), ..]
                    if matches!(option.as_str(), "parse_transform" | "core_transform") =>
                {
                    outline.transforms.push(module.clone());
                }
                [Atom(module), Mark(':'), Atom(_) | Variable(_), ..] => {
                    outline.calls.insert(module.clone());
                }
                [Variable(name), ..] if name == "TEST" => outline.has_tests = true,
                _ => {}
            }
        }
        Ok(outline)
    }

    fn note(&mut self, attribute: &str, value: String) {
        match attribute {
            "module" => self.module = Some(value),
            "include" | "include_lib" => {
                self.has_tests |= value.ends_with("/eunit.hrl");
                self.includes.push(value);
            }
            "behaviour" | "behavior" => self.behaviours.push(value),
            "import" => drop(self.calls.insert(value)),
            _ => {}
        }
    }
}
