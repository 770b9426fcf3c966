//! The tool's side of the compile worker: one VM that compiles a whole build.

mod code;
mod fresh;
mod job;
mod warm;

use std::collections::{HashMap, VecDeque};
use std::io;
use std::num::NonZero;
use std::os::unix::net::UnixStream;
use std::thread;

use super::{Erlang, Term, frames};
use crate::environment::Environment;
use crate::error::Result;
use crate::store::{Digest, Store};

use fresh::Fresh;
pub use job::{Compilation, ErlangJob, Job, Message};
pub use warm::Warm;

/// It has no VM until one is needed.
pub struct Worker {
    erlang: Erlang,
    store: Store,
    warm: Option<Warm>,
    vm: Option<Vm>,
}

enum Vm {
    Warm(UnixStream),
    Fresh(Fresh),
}

/// The jobs of one batch that have no answer yet.
struct Batch {
    waiting: VecDeque<(usize, Job)>,
    /// Kept, to send again if the warm worker fails.
    sent: HashMap<usize, Vec<u8>>,
    unsent: Vec<usize>,
    at_once: usize,
}

impl Worker {
    pub fn new(environment: &Environment, erlang: &Erlang, store: &Store) -> Self {
        let warm = Warm::of(environment, erlang, store);
        Self { erlang: erlang.clone(), store: store.clone(), warm, vm: None }
    }

    pub fn fingerprint(erlang: &Erlang) -> Digest {
        code::fingerprint(erlang)
    }

    /// Lets the VM boot while the tool is still preparing its jobs.
    pub fn start_early(&mut self) {
        // A failure comes again, and is reported, when the VM is needed.
        let _ = self.vm();
    }

    /// Compiles `jobs` on all cores, in order, and hands over each answer as it comes.
    pub fn compile(
        &mut self,
        jobs: Vec<(usize, Job)>,
        mut take: impl FnMut(usize, Compilation) -> Result<()>,
    ) -> Result<()> {
        if jobs.iter().any(|(_, job)| job.runs_user_code()) {
            self.warm = None;
            self.vm.take_if(|vm| matches!(vm, Vm::Warm(_)));
        }
        // One more than the cores, so that none idles while an answer and a job cross.
        let at_once = thread::available_parallelism().map_or(1, NonZero::get) + 1;
        let mut batch =
            Batch { waiting: jobs.into(), sent: HashMap::new(), unsent: Vec::new(), at_once };
        while !batch.waiting.is_empty() || !batch.sent.is_empty() {
            let answer = match self.vm()? {
                Vm::Fresh(vm) => Some(batch.advance(&vm.socket).map_err(|cause| vm.died(&cause))?),
                Vm::Warm(socket) => batch.advance(socket).ok(),
            };
            match answer {
                Some((id, compilation)) => take(id, compilation)?,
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
    /// Keeps the worker busy, and waits for whichever job finishes next.
    fn advance(&mut self, socket: &UnixStream) -> io::Result<(usize, Compilation)> {
        while self.sent.len() < self.at_once
            && let Some((id, job)) = self.waiting.pop_front()
        {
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
