//! Runs the compiler on all cores, on stacks deep enough for the nesting that it allows.

use std::num::NonZero;
use std::sync::Arc;
use std::thread;

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::diagnostics::{Diagnostic, Error, Place, Result, Source};
use crate::language::{FileId, FileName, Finding, Location, Options, Outcome, Program, STACK_SIZE};
use crate::platform::Environment;

/// More would gain little, and their stacks could exhaust a limited address space.
const MAX_THREADS: usize = 8;

pub struct FrontEnd {
    pool: ThreadPool,
    inline: bool,
}

impl FrontEnd {
    pub fn new(environment: &Environment) -> Result<Self> {
        let threads = thread::available_parallelism().map_or(1, NonZero::get).min(MAX_THREADS);
        let inline = environment.variable("BEAMTALK_INLINE").is_none_or(|value| value != "0");
        Self::with_threads(threads, inline)
    }

    fn with_threads(threads: usize, inline: bool) -> Result<Self> {
        let pool = ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_SIZE).build();
        let pool = pool.map_err(|cause| {
            Error::new(format!("could not start the compiler's threads: {cause}"))
                .with_help("raise the limits on memory and processes (`ulimit -v`, `ulimit -u`)")
        })?;
        Ok(Self { pool, inline })
    }

    pub fn inlines(&self) -> bool {
        self.inline
    }

    /// Applies `work` to each item and its index, on the compiler's threads.
    pub fn map<T: Sync, R: Send>(
        &self,
        items: &[T],
        work: impl Fn(usize, &T) -> R + Sync,
    ) -> Vec<R> {
        self.pool.install(|| items.par_iter().enumerate().map(|(i, item)| work(i, item)).collect())
    }

    /// Call this inside [`Self::map`], and drop the result there too.
    pub fn compile(&self, program: &Program, file: FileId, source: &Source) -> Outcome {
        program.compile(file, &source.text, Options { inline: self.inline })
    }
}

/// Gives a finding about `source` the texts that it points into. `other` finds any other file's.
pub fn locate(
    finding: &Finding,
    source: &Arc<Source>,
    other: impl Fn(&FileName) -> Option<Arc<Source>>,
) -> Diagnostic {
    finding.clone().map_places(|Location { file, span }| {
        let source = file.map_or_else(|| Some(Arc::clone(source)), |name| other(&name))?;
        Some(Place::new(&source, span.range()))
    })
}

/// For a command that calls the compiler itself.
pub fn on_deep_stack<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    FrontEnd::with_threads(1, true)?.pool.install(work)
}
