//! How a Hex package is to be compiled, as the worker reads it from the package's settings.

use crate::deps::sources::hex::{Pin, Plugin};
use crate::diagnostics::{Error, Result};
use crate::erlang::{Answer, Read, Term};

pub struct Recipe {
    pub method: Method,
    pub plugins: Vec<Plugin>,
    /// What its scripts looked at.
    pub reads: Vec<Read>,
}

pub enum Method {
    Worker {
        files: Vec<SourceFile>,
        app_file: Vec<u8>,
    },
    /// With the reason, as in "it has a compile hook".
    Rebar3(String),
}

pub struct SourceFile {
    /// In the package.
    pub path: String,
    /// Whether `erl_first_files` names it, or `erl_opts` names it as a transform.
    pub is_first: bool,
    /// For the worker, which alone can read them.
    pub options: Vec<u8>,
}

impl Recipe {
    pub fn of(pin: &Pin, answer: Answer) -> Result<Self> {
        let term = answer.output.as_deref().and_then(Term::decode).unwrap_or(Term::map([]));
        if let Some(refusal) = term.get("refusal").and_then(Term::to_text) {
            return Err(Error::new(format!("the Hex package {pin} {refusal}"))
                .with_help("choose another version of it"));
        }
        let declared = term.get("declared").and_then(Term::as_binary).and_then(Term::decode);
        let plugins = Plugin::all_in(declared.as_ref().and_then(Term::as_list).unwrap_or_default());
        let method = for_worker(&term).unwrap_or_else(|| {
            let reason = term.get("needs_rebar3").and_then(Term::to_text);
            Method::Rebar3(reason.unwrap_or("its settings were not understood".to_owned()))
        });
        Ok(Self { method, plugins, reads: answer.reads })
    }
}

fn for_worker(term: &Term) -> Option<Method> {
    let file = |term: &Term| {
        let [path, is_first, options] = term.as_tuple()? else { return None };
        let (is_first, options) = (*is_first == Term::boolean(true), options.as_binary()?.to_vec());
        Some(SourceFile { path: path.to_text()?, is_first, options })
    };
    let files = term.get("sources")?.as_list()?.iter().map(file).collect::<Option<_>>()?;
    Some(Method::Worker { files, app_file: term.get("app_file")?.as_binary()?.to_vec() })
}
