//! Tells one file from another of the same name.

use std::ffi::OsString;
use std::fs::{self, Metadata};
use std::io;
use std::os::unix::fs::{DirEntryExt, MetadataExt};
use std::path::Path;

pub fn inode(metadata: &Metadata) -> u64 {
    metadata.ino()
}

/// The device, inode and name of each entry in `folder`, with no system call for each.
pub fn list(folder: &Path) -> io::Result<Vec<(u64, u64, OsString)>> {
    let device = fs::metadata(folder)?.dev();
    let describe = |entry: fs::DirEntry| (device, entry.ino(), entry.file_name());
    fs::read_dir(folder)?.map(|entry| entry.map(describe)).collect()
}
