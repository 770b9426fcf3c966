//! The shared libraries that belong to an Erlang installation, such as conda's OpenSSL. Its
//! programs find them by a relative path, which leads nowhere from a release.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// The libraries below `root` that `binaries` load. It finds none where the system has no `ldd`.
pub fn of_installation(root: &Path, binaries: &[PathBuf]) -> BTreeSet<PathBuf> {
    let mut ldd = Command::new("ldd");
    ldd.args(binaries).env_remove("LD_LIBRARY_PATH").stdin(Stdio::null());
    let listing = ldd.output().map(|output| output.stdout).unwrap_or_default();
    // `ldd` leaves the `..` in, so a path from `$ORIGIN` starts where the binary is.
    let libraries = String::from_utf8_lossy(&listing);
    let libraries = libraries.lines().filter_map(|line| {
        let (path, _address) = line.split_once(" => ")?.1.rsplit_once(" (")?;
        Some(PathBuf::from(path)).filter(|path| path.starts_with(root))
    });
    libraries.collect()
}
