//! Values on disk with a checksum, so that a cut or altered file reads as a missing one.

use std::fs;
use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Digest;
use crate::diagnostics::{Error, Result};
use crate::platform::files;

/// The value at `path`, if it is whole and was written under the same `key`.
pub fn read<T: DeserializeOwned>(path: &Path, key: Digest) -> Option<T> {
    let bytes = fs::read(path).ok()?;
    let (checksum, body) = bytes.split_at_checked(Digest::LENGTH)?;
    (checksum == checksum_of(key, body).as_bytes()).then(|| postcard::from_bytes(body).ok())?
}

pub fn write(path: &Path, key: Digest, value: &(impl Serialize + ?Sized)) -> Result<()> {
    let body = postcard::to_stdvec(value)
        .map_err(|cause| Error::new(format!("could not encode {}: {cause}", path.display())))?;
    files::write_atomically(path, &[checksum_of(key, &body).as_bytes(), &body].concat())
}

fn checksum_of(key: Digest, body: &[u8]) -> Digest {
    Digest::of_parts([key.as_bytes(), body])
}
