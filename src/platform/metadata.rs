//! What the system knows of a file, beyond what `std::fs` gives on every platform.

use std::ffi::{OsStr, OsString};
use std::fs::{self, Metadata};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{DirEntryExt, MetadataExt};
use std::path::Path;

/// Seconds since the epoch, and nanoseconds.
pub type Timestamp = (i64, i64);

/// The device and the inode, which are the same under each of a file's names.
pub fn identity(metadata: &Metadata) -> (u64, u64) {
    (metadata.dev(), metadata.ino())
}

/// The device, inode and name of each entry in `folder`, with no system call for each.
pub fn identities_in(folder: &Path) -> io::Result<Vec<(u64, u64, OsString)>> {
    let device = fs::metadata(folder)?.dev();
    let describe = |entry: fs::DirEntry| (device, entry.ino(), entry.file_name());
    fs::read_dir(folder)?.map(|entry| entry.map(describe)).collect()
}

/// When the contents were last written. Tools can set this to any time.
pub fn modified(metadata: &Metadata) -> Timestamp {
    (metadata.mtime(), metadata.mtime_nsec())
}

/// When the contents or the metadata last changed. Only the system sets this.
pub fn changed(metadata: &Metadata) -> Timestamp {
    (metadata.ctime(), metadata.ctime_nsec())
}

/// A file's name as another program printed it, which need not be UTF-8.
pub fn path_from_bytes(bytes: &[u8]) -> &Path {
    Path::new(OsStr::from_bytes(bytes))
}
