//! What the worker is asked, and what it answers.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::erlang::Term;

pub enum Job {
    /// How hard to optimise, and a `#c_module{}`, in the external term format.
    Core(Vec<u8>),
    Erlang(ErlangJob),
    /// Only preprocesses. Calls of the runtime are checked against the modules in `runtime`.
    Scan {
        source: ErlangJob,
        runtime: Vec<PathBuf>,
    },
    /// Reads a module's exports and specs. It runs no script and no transform.
    Interface(InterfaceJob),
    /// Reads the settings of the Hex package in `folder`, and runs its scripts.
    Recipe {
        folder: PathBuf,
        application: String,
        version: String,
    },
    /// Forgets the user's modules and code path.
    Unload,
}

impl Job {
    /// The warm worker serves every project, so it may not load a project's code, and it lacks
    /// this command's environment variables.
    pub(super) fn needs_fresh_vm(&self) -> bool {
        match self {
            Self::Erlang(job) | Self::Scan { source: job, .. } => {
                job.reads_variables || job.folder.is_some() || !job.code_path.is_empty()
            }
            Self::Recipe { .. } => true,
            Self::Core(_) | Self::Interface(_) | Self::Unload => false,
        }
    }

    pub(super) fn folder(&self) -> Option<&PathBuf> {
        match self {
            Self::Erlang(job) => job.folder.as_ref(),
            Self::Recipe { folder, .. } => Some(folder),
            Self::Core(_) | Self::Scan { .. } | Self::Interface(_) | Self::Unload => None,
        }
    }

    pub(super) fn into_request(self, id: usize) -> Vec<u8> {
        let job = match self {
            Self::Core(module) => Term::pair("core", Term::Binary(module)),
            Self::Erlang(job) => Term::pair("erlang", Term::map(job.into_entries())),
            Self::Scan { source, runtime } => {
                let entries = source.into_entries().into_iter();
                Term::pair("scan", Term::map(entries.chain([("runtime", paths(&runtime))])))
            }
            Self::Interface(job) => Term::pair("interface", job.into_term()),
            Self::Recipe { folder, application, version } => {
                let entries = [
                    ("folder", path(&folder)),
                    ("application", Term::atom(application)),
                    ("version", Term::string(version)),
                ];
                Term::pair("recipe", Term::map(entries))
            }
            Self::Unload => Term::atom("unload"),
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
    /// Where the user's behaviours and parse transforms are.
    pub code_path: Vec<PathBuf>,
    /// Where the user's parse transforms run. The answer then lists what they read.
    pub folder: Option<PathBuf>,
    /// Whether it reads environment variables, as `-include("$HEADERS/x.hrl")` does.
    pub reads_variables: bool,
    /// Options of `compile:file/2`.
    pub options: Vec<Term>,
    /// The options that a [`Job::Recipe`] gave for this file, still encoded.
    pub recipe_options: Vec<u8>,
}

impl ErlangJob {
    fn into_entries(self) -> [(&'static str, Term); 6] {
        let includes = self.include_folders.iter().map(|folder| Term::pair("i", path(folder)));
        [
            ("path", path(&self.path)),
            ("generated", path(&self.generated)),
            ("code_path", paths(&self.code_path)),
            ("folder", self.folder.as_deref().map_or(Term::atom("none"), path)),
            ("options", Term::list(includes.chain(self.options))),
            ("recipe", Term::Binary(self.recipe_options)),
        ]
    }
}

#[derive(Default)]
pub struct InterfaceJob {
    pub module: String,
    /// An `.erl` file. `None` for a module of the installation.
    pub source: Option<PathBuf>,
    pub include_folders: Vec<PathBuf>,
    /// Whether `TEST` is defined.
    pub for_tests: bool,
    /// A `rebar.config` with more options.
    pub config: Option<PathBuf>,
    /// The sources of the modules whose types it may name, besides the installation's.
    pub siblings: Vec<(String, PathBuf)>,
    pub is_runtime: bool,
}

impl InterfaceJob {
    fn into_term(self) -> Term {
        let includes = self.include_folders.iter().map(|folder| Term::pair("i", path(folder)));
        let for_tests = self.for_tests.then(|| Term::pair("d", Term::atom("TEST")));
        let siblings = self.siblings.iter().map(|(name, source)| (name.as_str(), path(source)));
        Term::map([
            ("module", Term::atom(self.module)),
            ("source", self.source.as_deref().map_or(Term::atom("installed"), path)),
            ("options", Term::list(includes.chain(for_tests))),
            ("config", self.config.as_deref().map_or(Term::atom("none"), path)),
            ("siblings", Term::map(siblings)),
            ("is_runtime", Term::boolean(self.is_runtime)),
        ])
    }
}

fn path(path: &Path) -> Term {
    Term::string(path.to_string_lossy())
}

fn paths(all: &[PathBuf]) -> Term {
    Term::list(all.iter().map(|one| path(one)))
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Answer {
    /// A `.beam`, or the encoded term of a scan, an interface or a recipe. `None` after an error.
    pub output: Option<Vec<u8>>,
    pub messages: Vec<Message>,
    /// What a scan, a script or a parse transform looked at, apart from OTP.
    #[serde(skip)]
    pub reads: Vec<Read>,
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

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Read {
    /// A file or a folder, which need not exist.
    Path(PathBuf),
    Variable(String),
}

impl Read {
    pub fn is_at(&self, place: &Path) -> bool {
        matches!(self, Self::Path(path) if path.starts_with(place))
    }
}

pub(super) fn read_answer(answer: &Term) -> Option<(usize, Answer)> {
    let [id, output, messages, reads] = answer.as_tuple()? else { return None };
    let answer = Answer {
        output: output.as_binary().map(<[u8]>::to_vec),
        messages: messages.as_list()?.iter().map(read_message).collect::<Option<_>>()?,
        reads: reads.as_list()?.iter().map(read_read).collect::<Option<_>>()?,
    };
    Some((id.as_count()?, answer))
}

fn read_message(term: &Term) -> Option<Message> {
    let [severity, file, line, column, text] = term.as_tuple()? else { return None };
    Some(Message {
        is_error: severity.as_atom()? == "error",
        file: file.to_text().unwrap_or_default(),
        line: line.as_count()?,
        column: column.as_count()?,
        text: text.to_text()?,
    })
}

fn read_read(term: &Term) -> Option<Read> {
    let [kind, name] = term.as_tuple()? else { return None };
    Some(match kind.as_atom()? {
        "path" => Read::Path(name.to_text()?.into()),
        _ => Read::Variable(name.to_text()?),
    })
}
