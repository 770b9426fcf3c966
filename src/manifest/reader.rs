//! Typed access to a TOML document. A wrong value is recorded with its place, and reading goes on.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::Arc;

use toml_edit::{Item, TableLike, Value};

use crate::diagnostic::{Diagnostic, Place};
use crate::source::Source;
use crate::suggest;

pub struct Reader {
    source: Arc<Source>,
    problems: RefCell<Vec<Diagnostic>>,
}

impl Reader {
    pub fn new(source: &Arc<Source>) -> Self {
        Self { source: Arc::clone(source), problems: RefCell::default() }
    }

    pub fn root<'a>(&'a self, table: &'a dyn TableLike) -> Table<'a> {
        Table { reader: self, name: String::new(), span: 0..0, table }
    }

    /// The problems, in the order of the file.
    pub fn into_problems(self) -> Vec<Diagnostic> {
        let mut problems = self.problems.into_inner();
        problems.sort_by_key(|problem| problem.place.as_ref().map(|place| place.span.start));
        problems
    }

    fn record(&self, problem: Diagnostic, span: Range<usize>) {
        self.problems.borrow_mut().push(problem.at(Place::new(&self.source, span)));
    }
}

pub struct Table<'a> {
    reader: &'a Reader,
    /// The dotted name; empty for the whole document.
    name: String,
    span: Range<usize>,
    table: &'a dyn TableLike,
}

impl<'a> Table<'a> {
    pub fn entries(&self) -> impl Iterator<Item = Entry<'a>> {
        self.table.iter().map(|(written, item)| {
            let key = written.replace('_', "-");
            let key_span = self.table.key(written).and_then(toml_edit::Key::span);
            Entry {
                reader: self.reader,
                name: if self.name.is_empty() {
                    key.clone()
                } else {
                    format!("{}.{key}", self.name)
                },
                key,
                written,
                key_span: key_span.unwrap_or(self.span.clone()),
                item,
            }
        })
    }

    pub fn get(&self, key: &str) -> Option<Entry<'a>> {
        self.get_any(&[key])
    }

    /// The entry under any of a key's spellings. Using two of them is an error.
    pub fn get_any(&self, spellings: &[&str]) -> Option<Entry<'a>> {
        let mut matches = self.entries().filter(|entry| spellings.contains(&entry.key.as_str()));
        let first = matches.next()?;
        for repeat in matches {
            let message = format!("`{}` and `{}` are the same key", first.written, repeat.written);
            repeat.refuse_key(Diagnostic::error(message).with_help("keep one of them"));
        }
        Some(first)
    }

    pub fn require(&self, key: &str, example: &str) -> Option<Entry<'a>> {
        let entry = self.get(key);
        if entry.is_none() {
            let message = match self.name.as_str() {
                "" => format!("the manifest has no [{key}] table"),
                name => format!("[{name}] has no `{key}`"),
            };
            let problem = Diagnostic::error(message).with_help(format!("add `{example}`"));
            self.reader.record(problem, self.span.clone());
        }
        entry
    }

    pub fn table(&self, key: &str) -> Option<Table<'a>> {
        self.get(key)?.table()
    }

    /// Warns of each key that is not in `known`.
    pub fn expect_keys(&self, known: &[&str]) {
        for entry in self.entries().filter(|entry| !known.contains(&entry.key.as_str())) {
            let kind = if entry.item.is_value() { "key" } else { "table" };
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
    reader: &'a Reader,
    /// The dotted name from the top of the document.
    pub name: String,
    /// The key with `-` for `_`.
    pub key: String,
    /// The key as the user wrote it.
    pub written: &'a str,
    key_span: Range<usize>,
    pub item: &'a Item,
}

impl<'a> Entry<'a> {
    pub fn place(&self) -> Place {
        Place::new(&self.reader.source, self.value_span())
    }

    /// Records a problem with the value.
    pub fn refuse(&self, problem: Diagnostic) {
        self.reader.record(problem, self.value_span());
    }

    /// Records a problem with the key.
    pub fn refuse_key(&self, problem: Diagnostic) {
        self.reader.record(problem, self.key_span.clone());
    }

    pub fn string(&self) -> Option<&'a str> {
        self.typed(self.item.as_str(), "a string", "put the value in double quotes")
    }

    pub fn boolean(&self) -> Option<bool> {
        self.typed(self.item.as_bool(), "a boolean", "write true or false, with no quotes")
    }

    /// A list of strings. A lone string counts as a list of one.
    pub fn strings(&self) -> Option<Vec<&'a str>> {
        let strings = match self.item.as_array() {
            Some(array) => array.iter().map(Value::as_str).collect(),
            None => self.item.as_str().map(|string| vec![string]),
        };
        self.typed(strings, "a list of strings", r#"write it as ["one", "two"]"#)
    }

    pub fn table(&self) -> Option<Table<'a>> {
        let help = format!("write [{}] on a line of its own, with its keys below", self.name);
        let table = self.typed(self.item.as_table_like(), "a table", &help)?;
        let (name, span) = (self.name.clone(), self.key_span.clone());
        Some(Table { reader: self.reader, name, span, table })
    }

    fn value_span(&self) -> Range<usize> {
        self.item.as_value().and_then(Value::span).unwrap_or(self.key_span.clone())
    }

    fn typed<T>(&self, value: Option<T>, expected: &str, help: &str) -> Option<T> {
        if value.is_none() {
            let message = format!("`{}` must be {expected}", self.name);
            self.refuse(Diagnostic::error(message).with_help(help));
        }
        value
    }
}
