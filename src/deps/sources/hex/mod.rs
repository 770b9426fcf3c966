//! A small client of a Hex repository: signed records, and tarballs kept in the store by checksum.

mod contents;
mod http;
mod network;
mod plugin;
mod rebar3;
mod record;
mod tarball;

use std::path::Path;
use std::sync::OnceLock;
use std::time::SystemTime;

use semver::Version;
use serde::{Deserialize, Serialize};

use crate::diagnostics::{Error, Result};
use crate::project::Context;
use crate::store::{Digest, Store};
use http::{Answer, Repository};
use record::PublicKey;
use tarball::Tarball;

use crate::project::HexName;
pub use contents::Contents;
pub use plugin::{Plugin, Usage};
pub use rebar3::{cached as cached_rebar3, download as download_rebar3};
pub use record::{Dependency, Release, releases as read_releases};

const MAX_RECORD_BYTES: u64 = 16 << 20;

/// One release, down to its bytes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pin {
    pub name: HexName,
    pub version: Version,
    /// The SHA-256 of the whole tarball, in lower-case hexadecimal.
    pub checksum: String,
}

impl Pin {
    pub fn of(name: &HexName, Release { version, checksum, .. }: &Release) -> Result<Self> {
        let checksum = checksum.clone().ok_or_else(|| {
            Error::new(format!("the repository gives no outer checksum for {name} {version}"))
                .with_help("use a mirror with current records")
        })?;
        Ok(Self { name: name.clone(), version: version.clone(), checksum })
    }
}

impl std::fmt::Display for Pin {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{} {}", self.name, self.version)
    }
}

/// Reads no setting and no key until a Hex package is asked for.
pub struct Client<'a> {
    context: &'a Context,
    store: Store,
    repository: Repository<'a>,
    key: OnceLock<Result<PublicKey>>,
}

#[derive(Serialize, Deserialize)]
struct CachedRecord {
    /// The repository that gave it, and its `ETag`.
    validator: Option<(String, String)>,
    signed: Vec<u8>,
}

impl<'a> Client<'a> {
    pub fn new(context: &'a Context) -> Result<Self> {
        let repository = Repository::new(context);
        Ok(Self { context, store: context.store()?.downloads(), repository, key: OnceLock::new() })
    }

    /// What the repository last said of `name`, with no request.
    pub fn cached_releases(&self, name: &HexName) -> Result<Option<Vec<Release>>> {
        let cached = self.store.get::<CachedRecord>(self.record_key(name)?);
        Ok(cached.and_then(|cached| record::read_trusted(&cached.signed, name)))
    }

    /// Asks the repository. The cache answers offline, and after a failure unless `must_be_new`.
    pub fn releases(&self, name: &HexName, must_be_new: bool) -> Result<Vec<Release>> {
        let (key, url) = (self.record_key(name)?, self.repository.shown());
        let cached = self.store.get::<CachedRecord>(key);
        let validator = cached.as_ref().and_then(|cached| cached.validator.as_ref());
        let etag = validator.filter(|(from, _)| *from == url).map(|(_, etag)| etag.as_str());
        let known = || record::read_trusted(&cached.as_ref()?.signed, name);
        let what = format!("the Hex package {name}");
        match self.repository.get(&format!("packages/{name}"), etag, MAX_RECORD_BYTES) {
            Ok(Answer::Body { bytes, etag }) => {
                let releases = record::read(&bytes, name, self.key()?).map_err(|fault| {
                    Error::new(format!("the record of {name} from {url} {fault}")).with_help(
                        "a mirror that signs for itself needs its key in BEAMTALK_HEX_PUBLIC_KEY; \
                         otherwise do not trust this one",
                    )
                })?;
                let validator = etag.map(|etag| (url, etag));
                self.store.put(key, &CachedRecord { validator, signed: bytes })?;
                Ok(releases)
            }
            Ok(Answer::Unchanged) => known().ok_or_else(|| self.repository.lacks(&what)),
            Ok(Answer::Missing) => Err(self.repository.lacks(&what)),
            Err(failure) => {
                let releases = known().filter(|_| !must_be_new || self.repository.is_offline());
                let releases = releases.ok_or_else(|| self.repository.explain(&what, &failure))?;
                if !self.repository.is_offline() {
                    let message = format!("using the cached record of {name}: {failure}");
                    self.context.ui.warn(message, "it may lack the newest releases");
                }
                Ok(releases)
            }
        }
    }

    /// Makes sure that the tarball is in the cache, and says what building it takes.
    pub fn contents(&self, pin: &Pin) -> Result<Contents> {
        if let Some(contents) = self.cached_contents(pin) {
            return Ok(contents);
        }
        let contents = Contents::of(pin, &self.tarball(pin)?)?;
        self.store.put(contents_key(pin), &contents)?;
        Ok(contents)
    }

    pub fn cached_contents(&self, pin: &Pin) -> Option<Contents> {
        self.store.get(contents_key(pin)).filter(|_| self.store.has(tarball_key(&pin.checksum)))
    }

    /// False if the repository is out of reach, and the cache lacks the tarball.
    pub fn can_get(&self, release: &Release) -> bool {
        !self.repository.is_out_of_reach()
            || release.checksum.as_ref().is_some_and(|sum| self.store.has(tarball_key(sum)))
    }

    /// Reads the cached tarball whole, and fetches it again if it is damaged.
    pub fn verify(&self, pin: &Pin) -> Result<()> {
        self.tarball(pin).map(drop)
    }

    /// Replaces whatever is in `folder`. Everything in it gets `date`.
    pub fn unpack(&self, pin: &Pin, folder: &Path, date: SystemTime) -> Result<()> {
        self.tarball(pin)?.unpack(folder, date)
    }

    fn tarball(&self, pin: &Pin) -> Result<Tarball> {
        if let Some(bytes) = self.store.get::<Vec<u8>>(tarball_key(&pin.checksum)) {
            return Tarball::read(pin, &bytes);
        }
        let what = format!("the Hex package {pin}");
        let path = format!("tarballs/{}-{}.tar", pin.name, pin.version);
        if !self.repository.is_offline() {
            self.context.ui.status("  Downloading", pin);
        }
        let bytes = match self.repository.get(&path, None, tarball::MAX_BYTES) {
            Ok(Answer::Body { bytes, .. }) => bytes,
            Ok(Answer::Unchanged | Answer::Missing) => return Err(self.repository.lacks(&what)),
            Err(failure) => return Err(self.repository.explain(&what, &failure)),
        };
        let found = tarball::checksum(&bytes);
        if found != pin.checksum {
            let (url, expected) = (self.repository.shown(), &pin.checksum);
            let values = format!("  expected {expected}\n  received {found}");
            return Err(Error::new(format!("{pin} from {url} has the wrong checksum\n{values}"))
                .with_help("nothing of it was unpacked; try again, or use another mirror"));
        }
        let tarball = Tarball::read(pin, &bytes)?;
        self.store.put(tarball_key(&pin.checksum), &bytes)?;
        Ok(tarball)
    }

    fn key(&self) -> Result<&PublicKey> {
        let key = self.key.get_or_init(|| PublicKey::of(&self.context.environment));
        key.as_ref().map_err(Clone::clone)
    }

    /// A record is only as good as the key that verified it, whichever mirror served it.
    fn record_key(&self, name: &HexName) -> Result<Digest> {
        Ok(Digest::of_parts([b"hex record", name.as_str().as_bytes(), self.key()?.as_bytes()]))
    }
}

fn tarball_key(checksum: &str) -> Digest {
    Digest::of_parts([b"hex tarball", checksum.as_bytes()])
}

fn contents_key(pin: &Pin) -> Digest {
    let parts = ["hex contents", crate::BUILD_ID, pin.name.as_str(), &pin.checksum];
    Digest::of_parts(parts.map(str::as_bytes))
}
