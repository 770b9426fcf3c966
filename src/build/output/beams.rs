//! Turns jobs into `.beam` code: from the store when it can, else in a worker that starts on demand.

use std::collections::HashMap;

use crate::build::freshness::observation::Observation;
use crate::build::freshness::records::Reason;
use crate::diagnostics::{Diagnostic, Result};
use crate::erlang::{Answer, Erlang, Job, SharedWorker, Worker};
use crate::platform::Environment;
use crate::project::Context;
use crate::store::{Digest, Store};
use crate::terminal::Ui;

pub struct Task {
    /// Covers everything that the job reads. Without it, the job bypasses the store.
    pub input: Option<Digest>,
    /// A guess at how long it takes, in any unit that the batch shares.
    pub weight: usize,
    pub job: Job,
    /// The user's files that the job reads, which may be saved while it runs.
    pub reads: Vec<Observation>,
}

impl Task {
    pub fn core(term: Vec<u8>) -> Self {
        // Core terms are roughly this much bigger than the Erlang source of the same code.
        const BLOAT: usize = 20;
        let (input, weight) = (Some(Digest::of(&term)), term.len() / BLOAT);
        Self { input, weight, job: Job::Core(term), reads: Vec::new() }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Store,
    Worker,
}

impl Origin {
    pub fn announce(self, ui: &Ui, label: &str, module: &str, reason: Reason) {
        let cached = if self == Self::Store { " (cached)" } else { "" };
        ui.status("  Compiling", format_args!("{label} → {module}{cached}"));
        ui.detail(format_args!("    because {reason}"));
    }
}

pub struct BeamCompiler<'a> {
    pub erlang: Erlang,
    pub store: Store,
    pub ui: &'a Ui,
    pub environment: &'a Environment,
    toolchain: Digest,
    pub worker: SharedWorker,
}

impl<'a> BeamCompiler<'a> {
    pub fn new(context: &'a Context) -> Result<Self> {
        let (erlang, store) = (context.erlang()?, context.store()?);
        let worker = Worker::new(&context.environment, &erlang, &store).into();
        let (toolchain, Context { ui, environment, .. }) = (Worker::fingerprint(&erlang), context);
        Ok(Self { erlang, store, ui, environment, toolchain, worker })
    }

    /// Starts the VM early if a coming task's answer is not in the store.
    pub fn expect(&self, input: Digest) {
        if !self.store.has(self.key_of(input)) {
            self.worker.start_early();
        }
    }

    pub fn key_of(&self, input: Digest) -> Digest {
        Digest::of_parts([self.toolchain.as_bytes(), input.as_bytes()])
    }

    /// Answers in the order of `tasks`. `announce` is first told where each will come from.
    pub fn compile(
        &mut self,
        tasks: Vec<Task>,
        force: bool,
        announce: impl Fn(usize, Origin),
    ) -> Result<Vec<Answer>> {
        let keys: Vec<_> = tasks.iter().map(|task| Some(self.key_of(task.input?))).collect();
        let mut done = Vec::new();
        let mut waiting = Vec::new();
        for (id, task) in tasks.into_iter().enumerate() {
            let stored = keys[id].filter(|_| !force).and_then(|key| self.store.get(key));
            announce(id, if stored.is_some() { Origin::Store } else { Origin::Worker });
            match stored {
                Some(answer) => done.push((id, answer)),
                None => waiting.push((id, task)),
            }
        }
        if !waiting.is_empty() {
            done.extend(self.compile_in_worker(waiting, &keys)?);
        }
        done.sort_by_key(|(id, _)| *id);
        Ok(done.into_iter().map(|(_, answer)| answer).collect())
    }

    fn compile_in_worker(
        &mut self,
        mut tasks: Vec<(usize, Task)>,
        keys: &[Option<Digest>],
    ) -> Result<Vec<(usize, Answer)>> {
        let progress = self.ui.progress("Compiling", tasks.len());
        // Longest first, so that no core is left alone with a long job at the end.
        tasks.sort_by_key(|(_, task)| std::cmp::Reverse(task.weight));
        let (jobs, reads): (Vec<_>, HashMap<_, _>) =
            tasks.into_iter().map(|(id, task)| ((id, task.job), (id, task.reads))).unzip();
        let mut done = Vec::new();
        self.worker.lock().run(jobs, |id, answer| {
            if let Some(key) = keys[id]
                && answer.output.is_some()
                && reads[&id].iter().all(Observation::is_untouched)
            {
                // If the home is full or read-only, other projects compile the module again.
                let _ = self.store.put(key, &answer);
            }
            progress.advance();
            done.push((id, answer));
            Ok(())
        })?;
        Ok(done)
    }
}

/// The code of a Core Erlang job. The front end has passed the source, so a refusal is our fault.
pub fn core_beam(answer: Answer, shown: &str) -> Result<Vec<u8>, Diagnostic> {
    answer.output.ok_or_else(|| {
        let causes: Vec<&str> = answer.messages.iter().map(|m| m.text.trim_end()).collect();
        let causes = causes.join("\n");
        if causes.contains("implementation limit") || causes.contains("too many") {
            return Diagnostic::error(format!("{shown} is past a limit of the VM: {causes}"))
                .with_help("split that method: a loop or a block may use about 250 variables");
        }
        Diagnostic::error(format!("Erlang refused the code generated for {shown}: {causes}"))
            .with_help("this is a bug in beamtalk: please report it with that file")
    })
}
