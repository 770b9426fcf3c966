//! The signals that ask the tool to stop, and passing them on.

use std::io;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::thread;

use libc::{SIGHUP, SIGINT, SIGTERM, c_int, pid_t};
use signal_hook::iterator::{Handle, Signals};

/// A handler cannot be removed, so while nothing listens it acts as if there were none.
static IS_UNHEARD: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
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
    pub fn start(on_signal: impl FnMut(c_int) + Send + 'static) -> io::Result<Self> {
        let mut signals = Signals::new(stopping())?;
        IS_UNHEARD.store(false, Ordering::SeqCst);
        let handle = signals.handle();
        thread::spawn(move || signals.forever().for_each(on_signal));
        Ok(Self(handle))
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        IS_UNHEARD.store(true, Ordering::SeqCst);
        self.0.close();
    }
}

/// SIGHUP is left out under `nohup`.
pub fn stopping() -> impl Iterator<Item = c_int> {
    // SAFETY: with a null new action, `sigaction` only fills in the zeroed struct that it is given.
    let hangup_is_ignored = unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(SIGHUP, std::ptr::null(), &mut current);
        current.sa_sigaction == libc::SIG_IGN
    };
    [SIGINT, SIGTERM].into_iter().chain((!hangup_is_ignored).then_some(SIGHUP))
}

pub fn send(process: u32, signal: c_int) {
    // SAFETY: `kill` takes plain integers. It fails only if the process has just ended.
    unsafe { libc::kill(process as pid_t, signal) };
}

/// Has the child told to stop if the tool is killed outright, where the system can do that.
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
