//! Learns the Erlang modules that sources call, for the checks and types of those calls.
//!
//! The worker reads each module once, and the store keeps its interface. Sources are read where
//! they are, never from `_build`, so `check` and `build` learn the same. Whatever fails here leaves
//! a module unknown, and its calls unchecked.

mod catalog;
mod hex;
mod installation;
mod staging;

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fs;
use std::sync::{Arc, OnceLock};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use super::freshness::observation::{Observation, Observer};
use crate::diagnostics::{Place, Result, Source, suggest};
use crate::erlang::{Answer, Definition, Description, Erlang, Job, Read, SharedWorker, Worker};
use crate::language::Span;
use crate::language::erlang::{
    Audience, ErlangDefinitions, ErlangInterface, ErlangModule, ErlangModules, ReadModule,
};
use crate::platform::Environment;
use crate::project::Context;
use crate::store::{Digest, Store};
use catalog::{Native, Origin, Search};
use installation::Installation;
use staging::Staging;

pub use catalog::Catalog;

/// The modules that some files mention, and for whom.
pub type Mentions<'a> = BTreeSet<(&'a str, Audience)>;

pub struct Reader<'a> {
    environment: &'a Environment,
    store: Store,
    /// Found on first need, unless a build gave its own. `None` if there is no Erlang.
    worker: OnceLock<Option<(Erlang, SharedWorker)>>,
    installation: OnceLock<Option<Installation>>,
    reports_missing: bool,
}

#[derive(Serialize, Deserialize)]
struct Stored {
    /// The user's files that went into it.
    reads: Vec<Observation>,
    module: Arc<ReadModule>,
}

/// A module that the store lacks.
struct Wanted<'c> {
    name: &'c str,
    audience: Audience,
    origin: Origin<'c>,
    key: Digest,
}

impl<'a> Reader<'a> {
    /// It looks for Erlang only if a source calls some.
    pub fn new(environment: &'a Environment, store: Store) -> Self {
        let (worker, installation) = Default::default();
        Self { environment, store, worker, installation, reports_missing: true }
    }

    /// Makes it use a build's worker, so that the command starts one VM.
    pub fn share(&self, erlang: &Erlang, worker: &SharedWorker) {
        self.worker.get_or_init(|| Some((erlang.clone(), worker.clone())));
    }

    pub fn read(&self, catalog: &Catalog, mentions: &Mentions<'_>) -> ErlangModules {
        let mut modules = ErlangModules::default();
        let Some(installation) = self.installation() else { return modules };
        let search = Search::new(catalog, installation, &self.store, self.environment);
        let mut wanted = Vec::new();
        for &(name, audience) in mentions {
            let Some(origin) = search.find(name, audience) else {
                if self.reports_missing && search.is_complete(name, audience) {
                    let similar = suggest::closest(name, search.names(audience)).map(String::from);
                    modules.insert(name, audience, ErlangModule::Missing { similar });
                }
                continue;
            };
            if !origin.is_readable(name) {
                continue;
            }
            let Some(key) = origin.key(name, audience, catalog, installation) else { continue };
            match self.recall(key) {
                Some(module) => modules.insert(name, audience, ErlangModule::Read(module)),
                None => wanted.push(Wanted { name, audience, origin, key }),
            }
        }
        let read = self.ask(&wanted, catalog);
        for Wanted { name, audience, key, .. } in wanted {
            if let Some(module) = read.get(&key) {
                modules.insert(name, audience, ErlangModule::Read(Arc::clone(module)));
            }
        }
        modules
    }

    fn worker(&self) -> Option<&(Erlang, SharedWorker)> {
        let find = || {
            let erlang = Erlang::find(self.environment, &self.store).ok()?;
            let worker = Worker::new(self.environment, &erlang, &self.store).into();
            Some((erlang, worker))
        };
        self.worker.get_or_init(find).as_ref()
    }

    fn installation(&self) -> Option<&Installation> {
        let find = || Installation::find(self.worker().map(|(erlang, _)| erlang), &self.store);
        self.installation.get_or_init(find).as_ref()
    }

    fn recall(&self, key: Digest) -> Option<Arc<ReadModule>> {
        let Stored { reads, module } = self.store.get(key)?;
        Observer::default().confirm(&reads, self.environment).map(|_| module)
    }

    /// The modules that the worker could be asked for, by key.
    fn ask(&self, wanted: &[Wanted<'_>], catalog: &Catalog) -> HashMap<Digest, Arc<ReadModule>> {
        let Some((_, worker)) = wanted.first().and_then(|_| self.worker()) else {
            return HashMap::new();
        };
        worker.start_early();
        let (mut staging, began) = (Staging::new(catalog, &self.store), SystemTime::now());
        // A library and its tests often want the same module.
        let mut keys = HashSet::new();
        let jobs = wanted.iter().filter(|it| keys.insert(it.key)).filter_map(|it| {
            Some((it, Job::Interface(staging.job(it.name, it.audience, &it.origin)?)))
        });
        let (asked, jobs): (Vec<_>, _) = jobs.unzip();
        let answers = worker.lock().answers(jobs).unwrap_or_default();
        let read = asked.into_iter().zip(answers);
        read.map(|(it, answer)| (it.key, self.keep(it, answer, &staging, began))).collect()
    }

    /// A module that cannot be read is kept too, so that it starts no VM next time.
    fn keep(
        &self,
        Wanted { key, origin, .. }: &Wanted<'_>,
        answer: Answer,
        staging: &Staging<'_>,
        began: SystemTime,
    ) -> Arc<ReadModule> {
        // The warm worker has the variables of another command.
        let reads_variables = answer.reads.iter().any(|it| matches!(it, Read::Variable(_)));
        let output = answer.output.filter(|_| !reads_variables);
        let description = output.as_deref().and_then(Description::decode);
        let Description { mut interface, definitions } = description
            .unwrap_or(Description { interface: ErlangInterface::OPEN, definitions: Vec::new() });
        interface.is_open |= origin.may_export_more();
        let (mut reads, mut places) = (Vec::new(), None);
        if let Origin::Native(native) = origin {
            let outside = answer.reads.into_iter().filter_map(|read| staging.outside(read));
            reads = Observer::default().observe_all(outside, self.environment);
            places = locate(native, definitions);
        }
        // A file that was saved meanwhile may not be the one that was read.
        let is_sure = reads.iter().flat_map(|it| it.stamp).all(|it| it.changed_before(began));
        let module = Arc::new(ReadModule::new(&interface, places));
        if is_sure {
            // If the home is full or read-only, the module is read again next time.
            let _ = self.store.put(*key, &Stored { reads, module: Arc::clone(&module) });
        }
        module
    }
}

/// For code typed at the REPL. No module counts as missing, since one may have been loaded by hand.
pub fn read_for_session(
    context: &Context,
    catalog: &Catalog,
    names: &[String],
) -> Result<ErlangModules> {
    if names.is_empty() {
        return Ok(ErlangModules::default());
    }
    let audiences = [Audience::Library, Audience::Tests];
    let mentions = names.iter().flat_map(|name| audiences.map(|it| (name.as_str(), it)));
    let reader =
        Reader { reports_missing: false, ..Reader::new(&context.environment, context.store()?) };
    Ok(reader.read(catalog, &mentions.collect()))
}

fn locate(native: &Native, definitions: Vec<Definition>) -> Option<ErlangDefinitions> {
    let source = Source::decode("", &fs::read(&native.location).ok()?).ok()?;
    let functions = definitions.into_iter().map(|it| {
        let start = Place::at_position(&source, it.line, it.column).span.start;
        let span = Span::new(start, start + it.name.len());
        (it.name, it.arity, span)
    });
    Some(ErlangDefinitions { file: native.file.clone(), functions: functions.collect() })
}
