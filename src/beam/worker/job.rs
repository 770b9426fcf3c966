//! What the worker is asked, and what it answers.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::beam::Term;

pub enum Job {
    /// How hard to optimise, and a `#c_module{}`, in the external term format.
    Core(Vec<u8>),
    Erlang(ErlangJob),
}

impl Job {
    pub(super) fn runs_user_code(&self) -> bool {
        matches!(self, Self::Erlang(job) if !job.code_path.is_empty())
    }

    pub(super) fn into_request(self, id: usize) -> Vec<u8> {
        let job = match self {
            Self::Core(module) => Term::pair("core", Term::Binary(module)),
            Self::Erlang(job) => Term::pair("erlang", job.into_term()),
        };
        Term::tuple([Term::Integer(id as i64), job]).encode()
    }
}

#[derive(Default)]
pub struct ErlangJob {
    /// An `.erl`, `.xrl` or `.yrl` file.
    pub path: PathBuf,
    /// Where the Erlang made from a grammar goes.
    pub generated: PathBuf,
    pub include_folders: Vec<PathBuf>,
    /// Where the user's behaviours and parse transforms are. Such a job never goes to the warm worker.
    pub code_path: Vec<PathBuf>,
    /// Options of `compile:file/2`.
    pub options: Vec<Term>,
}

impl ErlangJob {
    fn into_term(self) -> Term {
        let path = |path: &PathBuf| Term::string(path.to_string_lossy());
        let includes = self.include_folders.iter().map(|folder| Term::pair("i", path(folder)));
        Term::map([
            ("path", path(&self.path)),
            ("generated", path(&self.generated)),
            ("code_path", Term::list(self.code_path.iter().map(path))),
            ("options", Term::list(includes.chain(self.options))),
        ])
    }
}

/// What the Erlang compiler made of a job.
#[derive(Debug, Serialize, Deserialize)]
pub struct Compilation {
    /// `None` after an error.
    pub beam: Option<Vec<u8>>,
    pub messages: Vec<Message>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Message {
    pub is_error: bool,
    pub file: String,
    /// Counted from 1; 0 when the compiler gave no place.
    pub line: usize,
    pub column: usize,
    pub text: String,
}

pub(super) fn read_answer(answer: &Term) -> Option<(usize, Compilation)> {
    let [id, beam, messages] = answer.as_tuple()? else { return None };
    let messages = messages.as_list()?.iter().map(read_message).collect::<Option<_>>()?;
    Some((read_count(id)?, Compilation { beam: beam.as_binary().map(<[u8]>::to_vec), messages }))
}

fn read_message(term: &Term) -> Option<Message> {
    let [severity, file, line, column, text] = term.as_tuple()? else { return None };
    Some(Message {
        is_error: severity.as_atom()? == "error",
        file: file.to_text().unwrap_or_default(),
        line: read_count(line)?,
        column: read_count(column)?,
        text: text.to_text()?,
    })
}

fn read_count(term: &Term) -> Option<usize> {
    term.as_integer()?.try_into().ok()
}
