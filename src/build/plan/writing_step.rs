//! Tells `--watch` when the build itself may write to files that it watches.

use std::io::{self, Read, Write};
use std::net::Shutdown;
use std::path::Path;

use crate::platform::process::parent_id;
use crate::platform::socket::Socket;
use crate::project::Context;

/// A folder with a socket named after the watcher's process id, so only its own child finds it.
pub const WATCHER_VARIABLE: &str = "BEAMTALK_WATCHER";

/// The watcher gets `name` before `work`, and an empty message after it.
pub fn run<T>(context: &Context, name: &Path, work: impl FnOnce() -> T) -> T {
    let Some(folder) = context.environment.path(WATCHER_VARIABLE) else { return work() };
    let socket = folder.join(parent_id().to_string());
    let tell = |message: &[u8]| -> io::Result<_> {
        let mut watcher = Socket::connect(&socket)?;
        watcher.write_all(message)?;
        watcher.shutdown(Shutdown::Write)?;
        // It hangs up once it has looked at the files.
        watcher.read(&mut [0])
    };
    let _ = tell(name.as_os_str().as_encoded_bytes());
    let result = work();
    let _ = tell(b"");
    result
}
