//! Keeps the store under its limit, by dropping what was used least recently. A value's time of
//! modification is its last use. Any reader takes a missing value for one never stored.

use std::fs::{self, File};
use std::path::Path;
use std::time::{Duration, SystemTime};

use walkdir::WalkDir;

use super::Digest;

/// On average, the store is trimmed this many times while its limit's worth of bytes is written.
const MEASUREMENTS: u64 = 32;
/// A temporary file that is older was left by a killed command.
const WRITING_TIME: Duration = Duration::from_secs(3600);

pub fn touch(path: &Path) {
    // A read-only store is still worth reading.
    let _ = File::open(path).and_then(|file| file.set_modified(SystemTime::now()));
}

/// Trims the store at random, with a chance in proportion to the size just written. The key is the
/// random number, so processes need no shared running total.
pub fn after_writing(path: &Path, key: Digest, folder: &Path, limit: u64) {
    let size = fs::metadata(path).map_or(0, |metadata| metadata.len());
    let random = key.as_bytes().iter().take(8).fold(0, |sum, &byte| sum << 8 | u64::from(byte));
    if random % (limit / MEASUREMENTS).max(1) < size {
        // Leaves room for what is written until the next measurement.
        trim(folder, limit - limit / 4);
    }
}

fn trim(folder: &Path, room: u64) {
    let files = WalkDir::new(folder).into_iter().flatten().filter_map(|entry| {
        let metadata = entry.metadata().ok().filter(|metadata| metadata.is_file())?;
        let used = metadata.modified().ok()?;
        let is_being_written = entry.file_name().as_encoded_bytes().starts_with(b".")
            && !used.elapsed().is_ok_and(|age| age > WRITING_TIME);
        (!is_being_written).then(|| (used, metadata.len(), entry.into_path()))
    });
    let mut files: Vec<_> = files.collect();
    files.sort_unstable();
    let mut kept = 0;
    for (_, size, path) in files.into_iter().rev() {
        kept += size;
        if kept > room {
            let _ = fs::remove_file(path);
        }
    }
}
