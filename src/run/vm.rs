//! Starts a VM that follows a plan.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitCode, ExitStatus};
use std::sync::Arc;
use std::time::SystemTime;

use super::event::Event;
use super::supervision::supervise;
use crate::build::Built;
use crate::diagnostics::{Error, IoResult, Result};
use crate::erlang::{Term, frames};
use crate::naming::RUNTIME_APPLICATION;
use crate::platform::metadata;
use crate::platform::signals::{self, Signal};
use crate::platform::socket::{self, Socket};
use crate::project::workspace::Locks;
use crate::terminal::Ui;

/// Where `beamtalk_launch_channel` looks for its end of the socket.
pub(super) const CHANNEL_DESCRIPTOR: i32 = 3;

#[derive(Clone, Copy, Debug)]
pub enum Ending {
    Exited(u8),
    /// The tool got this signal, and stopped the VM.
    Interrupted(Signal),
    /// The VM died of this signal.
    Killed(Signal),
    /// The VM failed with this status, after another command had removed or replaced its runtime.
    LostCode(u8),
}

impl Ending {
    pub fn of(status: ExitStatus) -> Self {
        let code = status.code().map_or(1, |code| code as u8);
        signals::cause_of(status).map_or(Self::Exited(code), Self::Killed)
    }

    /// The tool's exit status. Also reports a cause that the VM could not report itself.
    pub fn conclude(self, ui: &Ui) -> ExitCode {
        if let Self::Killed(signal) = self {
            let name = signals::name(signal);
            let error = Error::new(format!("the Erlang VM died of signal {signal} ({name})"))
                .with_help("look for a crash in native code, or a shortage of memory");
            ui.report(&error.diagnostics);
        }
        if let Self::LostCode(_) = self {
            let error =
                Error::new("_build was cleaned, or rebuilt for another Erlang, during the run")
                    .with_help("run the command again; an escript or a release has its own code");
            ui.report(&error.diagnostics);
        }
        ExitCode::from(match self {
            Self::Exited(status) | Self::LostCode(status) => status,
            Self::Interrupted(signal) | Self::Killed(signal) => 128 + signal as u8,
        })
    }
}

/// A VM that will wait for a plan.
pub struct Launch {
    pub command: Command,
    applications: Term,
    locks: Option<Arc<Locks>>,
    /// A file of the runtime in `_build`.
    launcher: PathBuf,
}

impl Launch {
    /// What was built comes before anything in the user's `ERL_LIBS`.
    pub fn new(built: &mut Built) -> Self {
        Self::with(built.erlang.command(), "beamtalk_launch", built)
    }

    /// A VM that calls `main/0` of another of the runtime's modules.
    pub fn with(mut command: Command, module: &str, built: &mut Built) -> Self {
        // `beamtalk_stdio` reads stdin, when the program asks.
        command.arg("-noinput");
        // Not `-pa`, whose folders would be searched for each of the modules that OTP boots with.
        command.args(["-run", "code", "add_pathsa"]).args(built.code_path.iter().rev());
        command.args(["-s", module, "main"]);
        let applications = Term::list(built.applications.iter().map(Term::atom));
        let ebin = built.project.layout.lib().join(RUNTIME_APPLICATION).join("ebin");
        let launcher = ebin.join(module).with_extension("beam");
        Self { command, applications, locks: built.locks.take(), launcher }
    }

    /// For a caller that talks to the VM itself. It should drop the locks once the VM answers.
    pub fn start(
        mut self,
        mut plan: Vec<(&str, Term)>,
    ) -> Result<(Child, Socket, Option<Arc<Locks>>)> {
        plan.push(("applications", self.applications));
        let start = |command: &mut Command| {
            let (ours, theirs) = Socket::pair()?;
            socket::pass_to_child(command, &theirs, CHANNEL_DESCRIPTOR);
            let child = command.spawn()?;
            frames::write(&ours, &Term::map(plan).encode()).map(|()| (child, ours, self.locks))
        };
        start(&mut self.command).cannot("start", Path::new("erl"))
    }

    /// Runs the VM to its end, and hands each of its events to `on_event` as it arrives. Other
    /// commands may change `_build` once it has read the `.app` files, before any user code runs.
    pub fn supervise(
        self,
        mut plan: Vec<(&str, Term)>,
        mut on_event: impl FnMut(Event),
    ) -> Result<Ending> {
        let Self { command, applications, mut locks, launcher } = self;
        plan.push(("applications", applications));
        let (program, runtime) = (PathBuf::from(command.get_program()), identity(&launcher));
        let ending = supervise(command, &Term::map(plan), |event| match event {
            Event::Ready => drop(locks.take()),
            other => on_event(other),
        });
        Ok(match ending.cannot("run", &program)? {
            Ending::Exited(status @ 1..) if identity(&launcher) != runtime => {
                Ending::LostCode(status)
            }
            other => other,
        })
    }
}

/// Changes when the file is replaced.
fn identity(file: &Path) -> Option<(u64, SystemTime)> {
    let found = fs::metadata(file).ok()?;
    Some((metadata::identity(&found).1, found.modified().ok()?))
}
