//! Values on disk with a checksum, so that a cut or altered file reads as a missing one.

use std::fs;
use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Digest;
use crate::diagnostics::{Error, Result};
use crate::platform::files;

const LARGEST_GUESS: usize = 64 << 20;

/// The value at `path`, if it is whole and was written under the same `key`.
pub fn read<T: DeserializeOwned>(path: &Path, key: Digest) -> Option<T> {
    let bytes = fs::read(path).ok()?;
    let (checksum, body) = bytes.split_at_checked(Digest::LENGTH)?;
    (checksum == checksum_of(key, body).as_bytes()).then(|| postcard::from_bytes(body).ok())?
}

pub fn write(path: &Path, key: Digest, value: &(impl Serialize + ?Sized)) -> Result<()> {
    // The last one's size spares a large value from being copied again and again as it grows.
    let size = fs::metadata(path).map_or(0, |old| old.len() as usize).min(LARGEST_GUESS);
    let mut bytes = Vec::with_capacity(size + size / 8);
    bytes.resize(Digest::LENGTH, 0);
    let mut bytes = postcard::to_io(value, bytes)
        .map_err(|cause| Error::new(format!("could not encode {}: {cause}", path.display())))?;
    let (checksum, body) = bytes.split_at_mut(Digest::LENGTH);
    checksum.copy_from_slice(checksum_of(key, body).as_bytes());
    files::write_atomically(path, &bytes)
}

fn checksum_of(key: Digest, body: &[u8]) -> Digest {
    Digest::of_parts([key.as_bytes(), body])
}
