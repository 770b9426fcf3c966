//! Starts a VM and stays its parent: passes on signals, reads its events and learns how it ended.

use std::io::{self, BufReader};
use std::net::Shutdown;
use std::os::fd::{AsRawFd, RawFd};
use std::os::unix::net::UnixStream;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Child, Command, ExitCode, ExitStatus};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

use libc::{SIGKILL, SIGTERM, c_int};
use signal_hook::iterator::Signals;

use super::event::Event;
use crate::beam::{Term, frames};
use crate::build::Built;
use crate::error::{Error, IoResult, Result};
use crate::signals;
use crate::ui::Ui;
use crate::workspace::Locks;

/// Where `beamtalk_launch_channel` looks for its end of the socket.
const CHANNEL_DESCRIPTOR: RawFd = 3;
/// Tools such as `timeout` send one signal twice, which is not a user losing patience.
const REPEAT_WINDOW: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, Debug)]
pub enum Ending {
    Exited(u8),
    /// The tool got this signal, and stopped the VM.
    Interrupted(c_int),
    /// The VM died of this signal.
    Killed(c_int),
}

impl Ending {
    pub fn of(status: ExitStatus) -> Self {
        let code = status.code().map_or(1, |code| code as u8);
        status.signal().map_or(Self::Exited(code), Self::Killed)
    }

    /// The status to pass on. A death by signal is also said, since the VM could not.
    pub fn conclude(self, ui: &Ui) -> ExitCode {
        if let Self::Killed(signal) = self {
            let name = signal_hook::low_level::signal_name(signal).unwrap_or("unknown");
            let error = Error::new(format!("the Erlang VM died of signal {signal} ({name})"))
                .with_help("look for a crash in native code, or a shortage of memory");
            ui.report(&error.diagnostics);
        }
        ExitCode::from(match self {
            Self::Exited(status) => status,
            Self::Interrupted(signal) | Self::Killed(signal) => 128 + signal as u8,
        })
    }
}

/// A VM that will wait for a plan.
pub struct Launch {
    pub command: Command,
    applications: Term,
    locks: Option<Arc<Locks>>,
}

impl Launch {
    /// What was built comes before anything in the user's `ERL_LIBS`.
    pub fn new(built: &mut Built) -> Self {
        Self::with(built.erlang.command(), "beamtalk_launch", built)
    }

    /// A VM that calls `main/0` of another of the runtime's modules.
    pub fn with(mut command: Command, module: &str, built: &mut Built) -> Self {
        // Not `-pa`, whose folders would be searched for each of the modules that OTP boots with.
        command.args(["-run", "code", "add_pathsa"]).args(built.code_path.iter().rev());
        command.args(["-s", module, "main"]);
        let applications = Term::list(built.applications.iter().map(Term::atom));
        Self { command, applications, locks: built.locks.take() }
    }

    /// For a caller that talks to the VM itself. It should drop the locks once the VM answers.
    pub fn start(
        mut self,
        mut plan: Vec<(&str, Term)>,
    ) -> Result<(Child, UnixStream, Option<Arc<Locks>>)> {
        plan.push(("applications", self.applications));
        let start = |command: &mut Command| {
            let (ours, theirs) = UnixStream::pair()?;
            inherit_as_channel(command, &theirs);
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
        let Self { command, applications, mut locks } = self;
        plan.push(("applications", applications));
        supervise(command, &Term::map(plan), |event| match event {
            Event::Ready => drop(locks.take()),
            other => on_event(other),
        })
    }
}

fn supervise(mut command: Command, plan: &Term, on_event: impl FnMut(Event)) -> Result<Ending> {
    let program = Path::new(command.get_program()).to_owned();
    let (ours, theirs) = UnixStream::pair().cannot("start", &program)?;
    let mut signals = Signals::new(signals::stopping()).cannot("start", &program)?;
    inherit_as_channel(&mut command, &theirs);
    let mut child = command.spawn().cannot("start", &program)?;
    let vm = child.id();

    let (sender, messages) = mpsc::channel();
    let (on_signal, on_exit, plan) = (sender.clone(), sender.clone(), plan.encode());
    thread::spawn(move || signals.forever().try_for_each(|s| on_signal.send(Message::Signal(s))));
    thread::spawn(move || {
        let status = child.wait();
        // Ends the reading even if some child of the VM still holds the socket.
        let _ = theirs.shutdown(Shutdown::Both);
        on_exit.send(Message::Exited(status))
    });
    thread::spawn(move || {
        // Whatever ended the conversation, the exit status tells the rest.
        let _ = converse(&ours, &plan, &sender);
        sender.send(Message::Closed)
    });
    follow(vm, &messages, on_event).cannot("wait for", &program)
}

enum Message {
    Event(Event),
    Signal(c_int),
    Closed,
    Exited(io::Result<ExitStatus>),
}

fn follow(
    vm: u32,
    messages: &Receiver<Message>,
    mut on_event: impl FnMut(Event),
) -> io::Result<Ending> {
    let (mut ready, mut closed, mut exited) = (false, false, None);
    let mut interrupted: Option<(c_int, Instant)> = None;
    loop {
        match messages.recv().map_err(io::Error::other)? {
            Message::Event(event) => {
                ready |= matches!(event, Event::Ready);
                on_event(event);
            }
            Message::Closed => closed = true,
            Message::Exited(status) => exited = Some(status?),
            Message::Signal(_) if exited.is_some() => {}
            Message::Signal(signal) => match interrupted {
                None => {
                    interrupted = Some((signal, Instant::now()));
                    // A VM that is still booting may miss SIGTERM, and has nothing to stop.
                    signals::send(vm, if ready { SIGTERM } else { SIGKILL });
                }
                Some((_, since)) if since.elapsed() >= REPEAT_WINDOW => signals::send(vm, SIGKILL),
                Some(_) => {}
            },
        }
        if let (true, Some(status)) = (closed, exited) {
            return Ok(interrupted.map_or(Ending::of(status), |(it, _)| Ending::Interrupted(it)));
        }
    }
}

/// Sends the plan, then forwards events until the socket closes.
fn converse(socket: &UnixStream, plan: &[u8], sender: &Sender<Message>) -> io::Result<()> {
    frames::write(socket, plan)?;
    let mut reader = BufReader::new(socket);
    loop {
        let frame = frames::read(&mut reader)?;
        if let Some(event) = Term::decode(&frame).as_ref().and_then(Event::from_term) {
            sender.send(Message::Event(event)).map_err(|_| io::ErrorKind::BrokenPipe)?;
        }
    }
}

fn inherit_as_channel(command: &mut Command, socket: &UnixStream) {
    let descriptor = socket.as_raw_fd();
    let place_socket = move || {
        // SAFETY: both calls take plain integers. `dup2` onto itself would keep close-on-exec.
        let failed = unsafe {
            libc::dup2(descriptor, CHANNEL_DESCRIPTOR) < 0
                || libc::fcntl(CHANNEL_DESCRIPTOR, libc::F_SETFD, 0) < 0
        };
        if failed { Err(io::Error::last_os_error()) } else { Ok(()) }
    };
    // SAFETY: the closure makes only async-signal-safe calls.
    unsafe { command.pre_exec(place_socket) };
}
