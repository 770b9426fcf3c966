//! A worker for one command, which ends with it.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::net::Shutdown;
use std::process::{Child, ExitStatus};

use super::code::{Code, MODULES};
use crate::diagnostics::{Error, IoResult, Result};
use crate::erlang::{Erlang, frames};
use crate::platform::socket::{self, Socket};
use crate::store::Store;

pub struct Fresh {
    process: Child,
    pub socket: Socket,
    /// Whatever the VM prints, kept to explain its death.
    log: File,
}

impl Fresh {
    pub fn start(erlang: &Erlang, store: &Store) -> Result<Self> {
        let code = Code::install(erlang, store)?;
        // The closure owns the command, and so closes our copy of the VM's end of the socket.
        let spawn = || {
            let mut command = code.command(erlang, "serve");
            let (socket, their_end) = Socket::pair()?;
            let log = tempfile::tempfile_in(&code.folder).or_else(|_| tempfile::tempfile())?;
            command.stdin(socket::into_stdio(their_end)).stdout(log.try_clone()?);
            Ok(Self { process: command.stderr(log.try_clone()?).spawn()?, socket, log })
        };
        let mut worker = spawn().cannot("start", &erlang.program)?;
        if !code.is_compiled {
            let beams: io::Result<Vec<_>> =
                MODULES.iter().map(|_| frames::read(&worker.socket)).collect();
            store.put(code.key, &beams.map_err(|cause| worker.died(&cause))?)?;
        }
        Ok(worker)
    }

    pub fn died(&mut self, cause: &io::Error) -> Error {
        let ending = self.stop().map_or_else(|_| cause.to_string(), |status| status.to_string());
        let mut printed = Vec::new();
        let _ = self.log.rewind().and_then(|()| (&self.log).take(4096).read_to_end(&mut printed));
        let printed = String::from_utf8_lossy(&printed);
        let message = format!("the Erlang compiler stopped unexpectedly ({ending})\n{printed}");
        Error::new(message.trim_end()).with_help(
            "a parse transform or a Hex package's script may have halted it; otherwise try \
                 again, and `beamtalk doctor` checks your Erlang",
        )
    }

    fn stop(&mut self) -> io::Result<ExitStatus> {
        // This fails only when the VM has closed its end already.
        let _ = self.socket.shutdown(Shutdown::Both);
        self.process.wait()
    }
}

impl Drop for Fresh {
    fn drop(&mut self) {
        // It has no state to save, and may still be booting, so it is not asked to stop.
        let _ = self.process.kill();
        let _ = self.stop();
    }
}
