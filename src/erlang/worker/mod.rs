//! The tool's side of the compile worker: one VM that compiles a whole build.

mod code;
mod fresh;
mod job;
mod warm;

use std::collections::{BTreeMap, HashMap, VecDeque};
use std::io;
use std::num::NonZero;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;

use super::{Erlang, Term, frames};
use crate::diagnostics::Result;
use crate::platform::Environment;
use crate::platform::socket::Socket;
use crate::store::{Digest, Store};
use fresh::Fresh;

pub use job::{Answer, ErlangJob, InterfaceJob, Job, Message, Read};
pub use warm::Warm;

/// Runs compile jobs. It starts a VM only when one is needed.
pub struct Worker {
    erlang: Erlang,
    store: Store,
    warm: Option<Warm>,
    vm: Option<Vm>,
    /// Whether the VM may have loaded modules of the user's, which a build then replaces.
    holds_user_code: bool,
}

/// One worker for the threads of a command, which take turns.
#[derive(Clone)]
pub struct SharedWorker(Arc<Mutex<Worker>>);

impl From<Worker> for SharedWorker {
    fn from(worker: Worker) -> Self {
        Self(Arc::new(Mutex::new(worker)))
    }
}

impl SharedWorker {
    pub fn lock(&self) -> MutexGuard<'_, Worker> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// As [`Worker::start_early`], unless another thread is using the worker.
    pub fn start_early(&self) {
        if let Ok(mut worker) = self.0.try_lock() {
            worker.start_early();
        }
    }
}

enum Vm {
    Warm(Socket),
    Fresh(Fresh),
}

/// The jobs of one batch that have no answer yet.
struct Batch {
    waiting: VecDeque<(usize, Job)>,
    /// Kept, to send again if the warm worker fails.
    sent: HashMap<usize, Vec<u8>>,
    unsent: Vec<usize>,
    at_once: usize,
    /// The working folder of the jobs in `sent`. A VM has only one, so jobs that need another wait.
    folder: Option<PathBuf>,
}

impl Worker {
    pub fn new(environment: &Environment, erlang: &Erlang, store: &Store) -> Self {
        Self { warm: Warm::of(environment, erlang, store), ..Self::fresh(erlang, store) }
    }

    /// A worker with a VM of its own, which ends when the worker is dropped.
    pub fn fresh(erlang: &Erlang, store: &Store) -> Self {
        let (erlang, store) = (erlang.clone(), store.clone());
        Self { erlang, store, warm: None, vm: None, holds_user_code: false }
    }

    pub fn fingerprint(erlang: &Erlang) -> Digest {
        code::fingerprint(erlang)
    }

    /// Lets the VM boot while the tool is still preparing its jobs.
    pub fn start_early(&mut self) {
        // A failure comes again, and is reported, when the VM is needed.
        let _ = self.vm();
    }

    /// Runs `jobs` on all cores, in order, and hands over each answer as it comes.
    pub fn run(
        &mut self,
        jobs: Vec<(usize, Job)>,
        take: impl FnMut(usize, Answer) -> Result<()>,
    ) -> Result<()> {
        if !jobs.is_empty() && std::mem::take(&mut self.holds_user_code) {
            self.run_batch(vec![(0, Job::Unload)], |_, _| Ok(()))?;
        }
        if jobs.iter().any(|(_, job)| job.needs_fresh_vm()) {
            self.warm = None;
            self.vm.take_if(|vm| matches!(vm, Vm::Warm(_)));
            self.holds_user_code = true;
        }
        self.run_batch(jobs, take)
    }

    /// As [`Self::run`], with the answers in the order of `jobs`.
    pub fn answers(&mut self, jobs: Vec<Job>) -> Result<Vec<Answer>> {
        let mut answers = BTreeMap::new();
        self.run(jobs.into_iter().enumerate().collect(), |id, answer| {
            answers.insert(id, answer);
            Ok(())
        })?;
        Ok(answers.into_values().collect())
    }

    fn run_batch(
        &mut self,
        jobs: Vec<(usize, Job)>,
        mut take: impl FnMut(usize, Answer) -> Result<()>,
    ) -> Result<()> {
        // One more than the cores, so that none is idle while an answer is on its way to us.
        let at_once = thread::available_parallelism().map_or(1, NonZero::get) + 1;
        let (sent, unsent) = (HashMap::new(), Vec::new());
        let mut batch = Batch { waiting: jobs.into(), sent, unsent, at_once, folder: None };
        while !batch.waiting.is_empty() || !batch.sent.is_empty() {
            let answer = match self.vm()? {
                Vm::Fresh(vm) => match batch.advance(&vm.socket) {
                    Ok(answer) => Some(answer),
                    Err(cause) => {
                        let error = vm.died(&cause);
                        // The caller may go on without these answers.
                        self.vm = None;
                        return Err(error);
                    }
                },
                Vm::Warm(socket) => batch.advance(socket).ok(),
            };
            match answer {
                Some((id, answer)) => take(id, answer)?,
                None => {
                    self.warm.take().inspect(Warm::abandon);
                    self.vm = None;
                    batch.unsent = batch.sent.keys().copied().collect();
                }
            }
        }
        Ok(())
    }

    fn vm(&mut self) -> Result<&mut Vm> {
        let (erlang, store) = (&self.erlang, &self.store);
        let vm = match self.vm.take() {
            Some(vm) => vm,
            None => match self.warm.as_ref().and_then(|it| it.connect_or_start(erlang, store)) {
                Some(socket) => Vm::Warm(socket),
                None => Vm::Fresh(Fresh::start(erlang, store)?),
            },
        };
        Ok(self.vm.insert(vm))
    }
}

impl Batch {
    fn next_job(&mut self) -> Option<(usize, Job)> {
        let can_start = |job: &Job| self.sent.is_empty() || job.folder() == self.folder.as_ref();
        let position = self.waiting.iter().position(|(_, job)| can_start(job))?;
        self.waiting.remove(position)
    }

    /// Keeps the worker busy, and waits for whichever job finishes next.
    fn advance(&mut self, socket: &Socket) -> io::Result<(usize, Answer)> {
        while self.sent.len() < self.at_once
            && let Some((id, job)) = self.next_job()
        {
            self.folder = job.folder().cloned();
            self.sent.insert(id, job.into_request(id));
            self.unsent.push(id);
        }
        for id in self.unsent.drain(..) {
            frames::write(socket, &self.sent[&id])?;
        }
        loop {
            let frame = Term::decode(&frames::read(socket)?).ok_or(io::ErrorKind::InvalidData)?;
            if frame.as_integer().is_none() {
                let answer = job::read_answer(&frame);
                let answer = answer.filter(|(id, _)| self.sent.remove(id).is_some());
                return answer.ok_or(io::ErrorKind::InvalidData.into());
            }
        }
    }
}
