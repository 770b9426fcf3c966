//! The signals that ask the tool to stop, and passing them on.

use std::io;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, ExitStatus};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::thread;

use libc::{SIGHUP, SIGINT, pid_t};
use signal_hook::iterator::{Handle, Signals};
use signal_hook::low_level;

pub use libc::{SIGCHLD, SIGKILL, SIGTERM};

pub type Signal = libc::c_int;

/// A handler cannot be removed. While this is set, ours does what the system would do without it.
static HAS_NO_LISTENER: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
    let flag = Arc::new(AtomicBool::new(true));
    for signal in stopping() {
        // Only a signal that cannot be handled is refused.
        let _ = signal_hook::flag::register_conditional_default(signal, Arc::clone(&flag));
    }
    flag
});

/// Hands each stopping signal to a function. Once it is dropped, they end the tool again.
pub struct Listener(Handle);

impl Listener {
    pub fn start(on_signal: impl FnMut(Signal) + Send + 'static) -> io::Result<Self> {
        let mut signals = Signals::new(stopping())?;
        HAS_NO_LISTENER.store(false, Ordering::SeqCst);
        let handle = signals.handle();
        thread::spawn(move || signals.forever().for_each(on_signal));
        Ok(Self(handle))
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        HAS_NO_LISTENER.store(true, Ordering::SeqCst);
        self.0.close();
    }
}

/// From now on, Ctrl-C sets `flag`.
pub fn set_on_interrupt(flag: Arc<AtomicBool>) -> io::Result<()> {
    signal_hook::flag::register(SIGINT, flag).map(drop)
}

/// The stopping signals and SIGCHLD as they arrive, for the rest of the process's life.
pub fn stopping_or_child_ended() -> io::Result<impl Iterator<Item = Signal> + Send> {
    let mut signals = Signals::new(stopping().chain([SIGCHLD]))?;
    Ok(std::iter::from_fn(move || signals.forever().next()))
}

/// SIGHUP is left out under `nohup`.
fn stopping() -> impl Iterator<Item = Signal> {
    // SAFETY: with a null new action, `sigaction` only fills in the zeroed struct that it is given.
    let hangup_is_ignored = unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(SIGHUP, std::ptr::null(), &mut current);
        current.sa_sigaction == libc::SIG_IGN
    };
    [SIGINT, SIGTERM].into_iter().chain((!hangup_is_ignored).then_some(SIGHUP))
}

pub fn send(process: u32, signal: Signal) {
    // SAFETY: `kill` takes plain integers. It fails only if the process has just ended.
    unsafe { libc::kill(process as pid_t, signal) };
}

/// The signal that killed a process, if one did.
pub fn cause_of(status: ExitStatus) -> Option<Signal> {
    status.signal()
}

/// As in `SIGSEGV`.
pub fn name(signal: Signal) -> &'static str {
    low_level::signal_name(signal).unwrap_or("unknown")
}

/// Ends the tool as `signal` would if it had no handler.
pub fn die_of(signal: Signal) {
    let _ = low_level::emulate_default_handler(signal);
}

/// On Linux, the child gets SIGTERM if the tool is killed.
pub fn end_with_parent(command: &mut Command) -> &mut Command {
    #[cfg(target_os = "linux")]
    // SAFETY: `prctl` takes plain integers, and is async-signal-safe.
    unsafe {
        std::os::unix::process::CommandExt::pre_exec(command, || {
            libc::prctl(libc::PR_SET_PDEATHSIG, SIGTERM);
            Ok(())
        });
    }
    command
}
