//! What each Erlang file reads and needs, as OTP's preprocessor tells it.
//!
//! A scan is kept in `_build` and in the store, and holds while all that it read is unchanged.

use std::collections::{BTreeMap, HashMap};
use std::fs;
use std::path::PathBuf;
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use super::encoding::Fault;
use super::module::Module;
use super::records::Records;
use crate::build::freshness::observation::Observation;
use crate::build::output::beams::BeamCompiler;
use crate::build::runtime::APPLICATIONS;
use crate::diagnostics::{IoResult, Result};
use crate::erlang::{Answer, ErlangJob, Job, Read, Term};
use crate::project::Layout;
use crate::store::Digest;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Scan {
    /// The source first. Each place where a header was looked for in vain is here too.
    pub reads: Vec<Observation>,
    /// The name in `-module`.
    pub module: Option<String>,
    pub behaviours: Vec<String>,
    pub transforms: Vec<String>,
    pub uses_eunit: bool,
    /// A hash of the code, once macros are expanded.
    pub forms: Vec<u8>,
    /// Calls of functions that look like the runtime's, but that it does not have.
    pub missing_calls: Vec<Call>,
    pub encoding_faults: Vec<(PathBuf, Fault)>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Call {
    pub module: String,
    pub function: String,
    pub arity: usize,
    pub file: String,
    pub line: usize,
    pub column: usize,
}

/// The scans of one build, and the records that they are kept in.
#[derive(Default)]
pub struct Scans {
    /// By unit, and by the source's path in its package.
    found: HashMap<(usize, String), Scan>,
    /// By unit.
    pub records: BTreeMap<usize, Records>,
}

impl Scan {
    /// The reads that affect compiling. The runtime's modules are read only to check calls.
    pub fn inputs(&self) -> impl Iterator<Item = &Observation> {
        let is_beam = |path: &PathBuf| path.extension().is_some_and(|kind| kind == "beam");
        self.reads.iter().filter(move |it| !matches!(&it.read, Read::Path(path) if is_beam(path)))
    }

    pub fn reads_variables(&self) -> bool {
        self.reads.iter().any(|it| matches!(it.read, Read::Variable(_)))
    }

    /// A grammar with an error has no code to scan. Compiling it reports the error.
    fn decode(answer: &Answer) -> Option<Self> {
        let term = Term::decode(answer.output.as_ref()?)?;
        let names =
            |key| term.get(key)?.as_list()?.iter().map(Term::to_text).collect::<Option<_>>();
        let calls = term.get("missing_calls")?.as_list()?.iter().map(Call::decode);
        Some(Self {
            module: term.get("module")?.as_list()?.first().and_then(Term::to_text),
            behaviours: names("behaviours")?,
            transforms: names("transforms")?,
            uses_eunit: term.get("uses_eunit")? == &Term::boolean(true),
            forms: term.get("forms")?.as_binary()?.to_vec(),
            missing_calls: calls.collect::<Option<_>>()?,
            ..Self::default()
        })
    }
}

impl Call {
    fn decode(term: &Term) -> Option<Self> {
        let [module, function, arity, file, line, column] = term.as_tuple()? else { return None };
        Some(Self {
            module: module.to_text()?,
            function: function.to_text()?,
            arity: arity.as_count()?,
            file: file.to_text()?,
            line: line.as_count()?,
            column: column.as_count()?,
        })
    }
}

impl Scans {
    pub fn of(&self, module: &Module<'_>) -> &Scan {
        &self.found[&(module.unit, module.file.path.clone())]
    }

    /// Scans `modules`, with no VM if each has a scan that is up to date.
    pub fn add(
        &mut self,
        modules: &[Module<'_>],
        layout: &Layout,
        compiler: &mut BeamCompiler<'_>,
    ) -> Result<()> {
        let mut unknown = Vec::new();
        for module in modules {
            let load = || Records::load(&module.home.output);
            let records = self.records.entry(module.unit).or_insert_with(load);
            let location = &module.file.location;
            let source =
                records.observer.observe(Read::Path(location.clone()), compiler.environment);
            if source.digest.is_none() {
                fs::read(location).cannot("read", module.file.shown.as_ref())?;
            }
            let key = compiler.key_of(module.scan_input(source.digest));
            match recall(records, module, key, compiler) {
                Some(scan) => {
                    drop(self.found.insert((module.unit, module.file.path.clone()), scan))
                }
                None => unknown.push((module, source, key)),
            }
        }
        let began = SystemTime::now();
        let modules: Vec<_> = unknown.iter().map(|(module, ..)| *module).collect();
        for ((module, source, key), answer) in
            unknown.into_iter().zip(ask(&modules, layout, compiler)?)
        {
            let records = self.records.entry(module.unit).or_default();
            let (decoded, generated) = (Scan::decode(&answer), module.generated());
            let others =
                answer.reads.into_iter().filter(|it| *it != source.read && !it.is_at(&generated));
            let others = records.observer.observe_all(others, compiler.environment);
            // A file that was saved meanwhile may not be the one that was scanned.
            let is_sure = decoded.is_some()
                && source.is_untouched()
                && others.iter().flat_map(|it| it.stamp).all(|stamp| stamp.changed_before(began));
            let reads = [vec![source], others].concat();
            let found = reads.iter().filter_map(Observation::found);
            let faults = found.filter_map(|path| Some((path.to_owned(), Fault::of(path)?)));
            let encoding_faults = faults.collect();
            let scan = Scan { reads, encoding_faults, ..decoded.unwrap_or_default() };
            if is_sure {
                // If the home is full or read-only, the file is scanned again after `clean`.
                let _ = compiler.store.put(key, &scan);
                records.scans.insert(module.file.path.clone(), (key, scan.clone()));
                records.have_changed = true;
            }
            self.found.insert((module.unit, module.file.path.clone()), scan);
        }
        Ok(())
    }
}

fn recall(
    records: &mut Records,
    module: &Module<'_>,
    key: Digest,
    compiler: &BeamCompiler<'_>,
) -> Option<Scan> {
    let Records { observer, scans, have_changed, .. } = records;
    let mut confirm = |scan: Scan| {
        Some(Scan { reads: observer.confirm(&scan.reads, compiler.environment)?, ..scan })
    };
    let recorded = scans.get(&module.file.path).filter(|(known, _)| *known == key);
    recorded.and_then(|(_, scan)| confirm(scan.clone())).or_else(|| {
        let scan = confirm(compiler.store.get(key)?)?;
        scans.insert(module.file.path.clone(), (key, scan.clone()));
        *have_changed = true;
        Some(scan)
    })
}

fn ask(
    modules: &[&Module<'_>],
    layout: &Layout,
    compiler: &mut BeamCompiler<'_>,
) -> Result<Vec<Answer>> {
    let runtime = APPLICATIONS.map(|name| layout.lib().join(name).join("ebin"));
    let jobs = |reads_variables| {
        let source = |module: &&Module<'_>| ErlangJob { reads_variables, ..module.job() };
        let job = |source| Job::Scan { source, runtime: runtime.to_vec() };
        modules.iter().map(source).map(job).collect()
    };
    let answers = compiler.worker.lock().answers(jobs(false))?;
    // The warm worker has the variables of the command that started it.
    match answers.iter().flat_map(|it| &it.reads).any(|read| matches!(read, Read::Variable(_))) {
        true => compiler.worker.lock().answers(jobs(true)),
        false => Ok(answers),
    }
}
