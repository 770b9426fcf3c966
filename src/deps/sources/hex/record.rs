//! A package's record: gzipped protobuf, signed with RSA over SHA-512.

use std::fs;
use std::io::Read;

use flate2::read::GzDecoder;
use prost::Message;
use ring::signature::{RSA_PKCS1_2048_8192_SHA512, UnparsedPublicKey};
use semver::Version;
use spki::SubjectPublicKeyInfoRef;

use super::MAX_RECORD_BYTES;
use super::error::{HexError, RecordFault, Result};
use crate::platform::Environment;
use crate::project::HexName;

const REPOSITORY: &str = "hexpm";
const HEXPM_KEY: &[u8] = include_bytes!("../../../../data/hexpm-public-key.pem");

#[derive(Clone, Debug)]
pub struct Release {
    pub version: Version,
    /// `None` in records from before Hex had outer checksums.
    pub checksum: Option<String>,
    /// Of the tarball's parts. Hex has deprecated it, but other tools' locks hold it.
    pub inner_checksum: Option<String>,
    pub dependencies: Vec<Dependency>,
    /// The reason, with the publisher's message.
    pub retirement: Option<String>,
    pub advisories: Vec<String>,
}

#[derive(Clone, Message)]
pub struct Dependency {
    #[prost(string, tag = 1)]
    pub package: String,
    #[prost(string, tag = 2)]
    pub requirement: String,
    #[prost(bool, tag = 3)]
    pub optional: bool,
    #[prost(string, optional, tag = 5)]
    repository: Option<String>,
}

impl Dependency {
    pub fn other_repository(&self) -> Option<&str> {
        self.repository.as_deref().filter(|name| *name != REPOSITORY)
    }
}

#[derive(Message)]
struct Signed {
    #[prost(bytes, tag = 1)]
    payload: Vec<u8>,
    #[prost(bytes, tag = 2)]
    signature: Vec<u8>,
}

#[derive(Message)]
struct PackageRecord {
    #[prost(message, repeated, tag = 1)]
    releases: Vec<ListedRelease>,
    #[prost(string, tag = 2)]
    name: String,
    #[prost(string, tag = 3)]
    repository: String,
    #[prost(message, repeated, tag = 4)]
    advisories: Vec<Advisory>,
}

#[derive(Message)]
struct ListedRelease {
    #[prost(string, tag = 1)]
    version: String,
    #[prost(bytes, optional, tag = 2)]
    inner_checksum: Option<Vec<u8>>,
    #[prost(message, repeated, tag = 3)]
    dependencies: Vec<Dependency>,
    #[prost(message, optional, tag = 4)]
    retired: Option<Retirement>,
    #[prost(bytes, optional, tag = 5)]
    outer_checksum: Option<Vec<u8>>,
    #[prost(uint32, repeated, tag = 6)]
    advisory_indexes: Vec<u32>,
}

#[derive(Message)]
struct Retirement {
    #[prost(uint32, tag = 1)]
    reason: u32,
    #[prost(string, tag = 2)]
    message: String,
}

#[derive(Message)]
struct Advisory {
    #[prost(string, tag = 1)]
    id: String,
    #[prost(string, tag = 2)]
    summary: String,
    #[prost(string, tag = 3)]
    html_url: String,
}

/// An RSA key in PKCS #1 form.
pub struct PublicKey(Vec<u8>);

impl PublicKey {
    pub fn of(environment: &Environment) -> Result<Self> {
        let path = environment.path("BEAMTALK_HEX_PUBLIC_KEY");
        let text = match &path {
            Some(path) => fs::read(path).map_err(|cause| HexError::UnreadableKey {
                path: path.clone(),
                cause: cause.to_string(),
            })?,
            None => HEXPM_KEY.to_vec(),
        };
        Self::parse(&text).ok_or_else(|| HexError::InvalidKey { path: path.unwrap_or_default() })
    }

    fn parse(text: &[u8]) -> Option<Self> {
        let pem = pem::parse(text).ok()?;
        let key = match pem.tag() {
            "RSA PUBLIC KEY" => pem.contents(),
            "PUBLIC KEY" => {
                let wrapped = SubjectPublicKeyInfoRef::try_from(pem.contents()).ok()?;
                wrapped.subject_public_key.as_bytes()?
            }
            _ => return None,
        };
        Some(Self(key.to_vec()))
    }

    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }
}

/// Checks the signature, then reads the releases.
pub fn read(body: &[u8], name: &HexName, key: &PublicKey) -> Result<Vec<Release>, RecordFault> {
    let signed = unwrap(body)?;
    UnparsedPublicKey::new(&RSA_PKCS1_2048_8192_SHA512, &key.0)
        .verify(&signed.payload, &signed.signature)
        .map_err(|_| RecordFault::WrongSignature)?;
    releases(&signed.payload, name)
}

/// For a record that [`read`] has accepted before.
pub fn read_trusted(body: &[u8], name: &HexName) -> Option<Vec<Release>> {
    releases(&unwrap(body).ok()?.payload, name).ok()
}

fn unwrap(body: &[u8]) -> Result<Signed, RecordFault> {
    let mut bytes = Vec::new();
    let inflated = GzDecoder::new(body).take(MAX_RECORD_BYTES).read_to_end(&mut bytes);
    inflated.ok().and_then(|_| Signed::decode(&bytes[..]).ok()).ok_or(RecordFault::NotSigned)
}

/// Reads what was signed.
pub fn releases(payload: &[u8], name: &HexName) -> Result<Vec<Release>, RecordFault> {
    let package = PackageRecord::decode(payload).map_err(|_| RecordFault::Malformed)?;
    // Without this check, a mirror could answer with another record that was also signed.
    if package.name != name.as_str() || package.repository != REPOSITORY {
        return Err(RecordFault::OtherPackage {
            name: package.name,
            repository: package.repository,
        });
    }
    let advisory = |&index: &u32| {
        let Advisory { id, summary, html_url } = package.advisories.get(index as usize)?;
        Some(format!("{id}: {summary} {html_url}").trim_end().to_owned())
    };
    let release = |listed: ListedRelease| {
        Some(Release {
            version: Version::parse(&listed.version).ok()?,
            checksum: listed.outer_checksum.as_deref().map(crate::store::hexadecimal),
            inner_checksum: listed.inner_checksum.as_deref().map(crate::store::hexadecimal),
            retirement: listed.retired.as_ref().map(Retirement::describe),
            advisories: listed.advisory_indexes.iter().filter_map(advisory).collect(),
            dependencies: listed.dependencies,
        })
    };
    Ok(package.releases.into_iter().filter_map(release).collect())
}

impl Retirement {
    fn describe(&self) -> String {
        let reasons = ["other", "invalid", "security", "deprecated", "renamed"];
        let reason = reasons.get(self.reason as usize).unwrap_or(&reasons[0]);
        format!("({reason}) {}", self.message).trim_end().to_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_embedded_key_has_2048_bits() {
        assert_eq!(PublicKey::parse(HEXPM_KEY).unwrap().0.len(), 270);
    }
}
