//! What the system knows of a file, beyond what `std::fs` gives on every platform.

use std::ffi::OsStr;
use std::fs::Metadata;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

/// Seconds since the epoch, and nanoseconds.
pub type Timestamp = (i64, i64);

/// The device and the inode, which are the same under each of a file's names.
pub fn identity(metadata: &Metadata) -> (u64, u64) {
    (metadata.dev(), metadata.ino())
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
