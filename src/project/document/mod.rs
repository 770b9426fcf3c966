//! Typed access to a TOML document. A wrong value is recorded with its place, and reading goes on.

mod syntax;
mod typed;

use std::cell::RefCell;
use std::ops::Range;
use std::sync::Arc;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::diagnostics::{Diagnostic, Place, Result, Source, suggest};

pub use syntax::is_conflict_marker;

/// What `interpret` makes of the document, and the warnings. Fails with every problem in the file.
pub fn read<T>(
    source: &Arc<Source>,
    interpret: impl FnOnce(&Table<'_>) -> Option<T>,
) -> Result<(T, Vec<Diagnostic>)> {
    read_layers(std::slice::from_ref(source), interpret)
}

/// As [`read`], with each document overriding those before it. Tables merge, and other values
/// replace. Each value still knows its own file.
pub fn read_layers<T>(
    sources: &[Arc<Source>],
    interpret: impl FnOnce(&Table<'_>) -> Option<T>,
) -> Result<(T, Vec<Diagnostic>)> {
    let documents = sources.iter().map(syntax::parse).collect::<Result<Vec<_>, _>>()?;
    let problems = Problems::default();
    let layers = sources.iter().zip(&documents);
    let layers = layers.map(|(source, table)| Layer { source, span: 0..0, table });
    let value =
        interpret(&Table { problems: &problems, name: String::new(), layers: layers.collect() });
    let mut problems = problems.into_inner();
    problems.sort_by_key(|it| it.place.as_ref().map(|at| (at.source.name.clone(), at.span.start)));
    // A key may be looked up more than once.
    problems.dedup_by_key(|it| it.identity());
    match value {
        Some(value) if !problems.iter().any(Diagnostic::is_error) => Ok((value, problems)),
        _ => Err(problems.into()),
    }
}

type Problems = RefCell<Vec<Diagnostic>>;

pub struct Table<'a> {
    problems: &'a Problems,
    /// The dotted name; empty for the whole document.
    name: String,
    /// Never empty.
    layers: Vec<Layer<'a>>,
}

/// A table as one file has it.
#[derive(Clone)]
struct Layer<'a> {
    source: &'a Arc<Source>,
    span: Range<usize>,
    table: &'a DeTable<'a>,
}

impl<'a> Table<'a> {
    pub fn entries(&self) -> std::vec::IntoIter<Entry<'a>> {
        let mut entries: Vec<Entry<'a>> = Vec::new();
        for layer in &self.layers {
            let earlier = entries.len();
            for (key, value) in layer.table {
                let written: &str = key.get_ref();
                let mut entry = Entry {
                    problems: self.problems,
                    source: layer.source,
                    name: [&self.name, written].join(if self.name.is_empty() { "" } else { "." }),
                    key: written.replace('_', "-"),
                    written,
                    key_span: key.span(),
                    value,
                    beneath: Vec::new(),
                };
                match entries[..earlier].iter_mut().find(|covered| covered.key == entry.key) {
                    Some(covered) => {
                        entry.beneath = covered.layers();
                        *covered = entry;
                    }
                    None => entries.push(entry),
                }
            }
        }
        entries.into_iter()
    }

    /// Drops the layers beneath the last one that has any of `keys`.
    #[must_use]
    pub fn replaced_by_layer_with(mut self, keys: &[&str]) -> Self {
        let has_any = |layer: &Layer<'_>| keys.iter().any(|key| layer.table.contains_key(*key));
        self.layers.drain(..self.layers.iter().rposition(has_any).unwrap_or_default());
        self
    }

    pub fn get(&self, key: &str) -> Option<Entry<'a>> {
        self.get_any(&[key])
    }

    /// The entry under any of a key's spellings. Using two of them is an error.
    pub fn get_any(&self, spellings: &[&str]) -> Option<Entry<'a>> {
        let mut matches = self.entries().filter(|entry| spellings.contains(&entry.key.as_str()));
        let first = matches.next()?;
        matches.for_each(|repeat| repeat.refuse_as_repeat_of(&first));
        Some(first)
    }

    pub fn require(&self, key: &str, example: &str) -> Option<Entry<'a>> {
        let entry = self.get(key);
        if entry.is_none() {
            let message = match self.name.as_str() {
                "" => format!("the file has no [{key}] table"),
                name => format!("[{name}] has no `{key}`"),
            };
            let problem = Diagnostic::error(message).with_help(format!("add `{example}`"));
            let Layer { source, span, .. } = &self.layers[0];
            self.problems.borrow_mut().push(problem.at(Place::new(source, span.clone())));
        }
        entry
    }

    pub fn table(&self, key: &str) -> Option<Table<'a>> {
        self.get(key)?.table()
    }

    /// Warns of each key that is not in `known`.
    pub fn expect_keys(&self, known: &[&str]) {
        for entry in self.entries().filter(|entry| !known.contains(&entry.key.as_str())) {
            let kind = if entry.is_assignment() { "key" } else { "table" };
            let mut message = format!("unknown {kind} `{}`", entry.written);
            if !self.name.is_empty() {
                message = format!("{message} in [{}]", self.name);
            }
            let help = suggest::one_of(&entry.key, known);
            entry.refuse_key(Diagnostic::warning(message).with_help(help));
        }
    }
}

pub struct Entry<'a> {
    problems: &'a Problems,
    source: &'a Arc<Source>,
    /// The same table in earlier documents, which this one overrides.
    beneath: Vec<Layer<'a>>,
    /// The dotted name from the top of the document.
    pub name: String,
    /// The key with `-` for `_`.
    pub key: String,
    /// The key as the user wrote it.
    pub written: &'a str,
    key_span: Range<usize>,
    value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Entry<'a> {
    pub fn place(&self) -> Place {
        Place::new(self.source, self.value_span())
    }

    pub fn key_place(&self) -> Place {
        Place::new(self.source, self.key_span.clone())
    }

    pub fn is_table(&self) -> bool {
        self.value.get_ref().is_table()
    }

    /// Whether it is written `key = value`, and not as a header or as the start of a dotted key.
    pub fn is_assignment(&self) -> bool {
        let between = self.source.text.get(self.key_span.end..self.value.span().start);
        between.is_some_and(|between| between.trim() == "=")
    }

    /// A string, as `parse` reads it.
    pub fn parsed<T, E: Into<Diagnostic>>(
        &self,
        parse: impl FnOnce(&'a str) -> Result<T, E>,
    ) -> Option<T> {
        parse(self.string()?).map_err(|problem| self.refuse(problem.into())).ok()
    }

    /// Records a problem with the value.
    pub fn refuse(&self, problem: Diagnostic) {
        self.problems.borrow_mut().push(problem.at(self.place()));
    }

    /// Records a problem with the key.
    pub fn refuse_key(&self, problem: Diagnostic) {
        self.problems.borrow_mut().push(problem.at(self.key_place()));
    }

    /// Records that this key is another spelling of `first`.
    pub fn refuse_as_repeat_of(&self, first: &Self) {
        let message = format!("`{}` and `{}` are the same key", first.written, self.written);
        let problem = Diagnostic::error(message).with_label(first.key_place(), "first given here");
        self.refuse_key(problem.with_help("keep one of them"));
    }

    pub fn string(&self) -> Option<&'a str> {
        self.typed(self.value.get_ref().as_str(), "a string", "put the value in double quotes")
    }

    pub fn boolean(&self) -> Option<bool> {
        self.typed(
            self.value.get_ref().as_bool(),
            "a boolean",
            "write true or false, with no quotes",
        )
    }

    /// A list of strings. A lone string counts as a list of one.
    pub fn strings(&self) -> Option<Vec<&'a str>> {
        let strings = match self.value.get_ref().as_array() {
            Some(array) => array.iter().map(|it| it.get_ref().as_str()).collect(),
            None => self.value.get_ref().as_str().map(|string| vec![string]),
        };
        self.typed(strings, "a list of strings", r#"write it as ["one", "two"]"#)
    }

    pub fn table(&self) -> Option<Table<'a>> {
        let help = format!("write [{}] on a line of its own, with its keys below", self.name);
        self.typed(self.value.get_ref().as_table(), "a table", &help)?;
        Some(Table { problems: self.problems, name: self.name.clone(), layers: self.layers() })
    }

    /// Empty unless it is a table.
    fn layers(&self) -> Vec<Layer<'a>> {
        let Some(table) = self.value.get_ref().as_table() else { return Vec::new() };
        let own = Layer { source: self.source, span: self.key_span.clone(), table };
        self.beneath.iter().cloned().chain([own]).collect()
    }

    /// As [`Self::strings`], with the place of each.
    pub fn placed_strings(&self) -> Vec<(&'a str, Place)> {
        let span = |at: usize| Some(self.value.get_ref().as_array()?.get(at)?.span());
        let place = |at| span(at).map_or(self.place(), |span| Place::new(self.source, span));
        self.strings().into_iter().flatten().enumerate().map(|(at, it)| (it, place(at))).collect()
    }

    /// Records a problem with a part of the value.
    pub fn refuse_at(&self, place: Place, problem: Diagnostic) {
        self.problems.borrow_mut().push(problem.at(place));
    }

    /// An array of tables, in either of TOML's spellings.
    pub fn tables(&self) -> Vec<Table<'a>> {
        let table = |value: &'a Spanned<DeValue<'a>>| {
            let (span, table) = (value.span(), value.get_ref().as_table()?);
            let layers = vec![Layer { source: self.source, span, table }];
            Some(Table { problems: self.problems, name: self.name.clone(), layers })
        };
        let tables =
            self.value.get_ref().as_array().and_then(|all| all.iter().map(table).collect());
        let help = format!("start each with [[{}]] on a line of its own", self.name);
        self.typed(tables, "a list of tables", &help).unwrap_or_default()
    }

    fn value_span(&self) -> Range<usize> {
        if self.is_assignment() { self.value.span() } else { self.key_span.clone() }
    }

    fn typed<T>(&self, value: Option<T>, expected: &str, help: &str) -> Option<T> {
        if value.is_none() {
            let message = format!("`{}` must be {expected}", self.name);
            self.refuse(Diagnostic::error(message).with_help(help));
        }
        value
    }
}
