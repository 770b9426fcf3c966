//! A small client of a Hex repository: signed records, and tarballs kept in the store by checksum.

mod contents;
mod error;
mod http;
mod network;
mod plugin;
mod rebar3;
mod record;
mod tarball;

use std::fmt::{self, Display};
use std::path::Path;
use std::sync::OnceLock;
use std::time::SystemTime;

use semver::Version;
use serde::{Deserialize, Serialize};

use crate::diagnostics;
use crate::platform::Environment;
use crate::project::{FetchContext, HexName};
use crate::store::{Digest, Store};
use crate::terminal::Ui;
use error::{RequestError, Result};
use http::{Answer, Repository};
use record::PublicKey;

pub use contents::Contents;
pub use error::HexError;
pub use plugin::{Plugin, Usage};
pub use rebar3::{cached as cached_rebar3, download as download_rebar3};
pub use record::releases as read_releases;
pub use record::{Dependency, Release};
pub use tarball::Tarball;

const MAX_RECORD_BYTES: u64 = 16 << 20;

/// One release, with the checksum that its tarball must have.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pin {
    pub name: HexName,
    pub version: Version,
    /// The SHA-256 of the whole tarball, in lower-case hexadecimal.
    pub checksum: String,
}

impl Pin {
    pub fn of(name: &HexName, Release { version, checksum, .. }: &Release) -> Result<Self> {
        let checksum = checksum
            .clone()
            .ok_or_else(|| HexError::NoChecksum { release: format!("{name} {version}") })?;
        Ok(Self { name: name.clone(), version: version.clone(), checksum })
    }
}

impl Display for Pin {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} {}", self.name, self.version)
    }
}

/// Reads no setting and no key until a Hex package is asked for.
pub struct Client<'a> {
    ui: &'a Ui,
    environment: &'a Environment,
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
    pub fn new(context: FetchContext<'a>) -> Self {
        let repository = Repository::new(&context);
        let FetchContext { ui, environment, store, .. } = context;
        Self { ui, environment, store: store.downloads(), repository, key: OnceLock::new() }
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
        match self.repository.get(&format!("packages/{name}"), etag, MAX_RECORD_BYTES) {
            Ok(Answer::Body { bytes, etag }) => {
                let releases = record::read(&bytes, name, self.key()?).map_err(|fault| {
                    HexError::UntrustedRecord { name: name.clone(), url: url.clone(), fault }
                })?;
                let validator = etag.map(|etag| (url, etag));
                self.store.put(key, &CachedRecord { validator, signed: bytes })?;
                Ok(releases)
            }
            Ok(Answer::Unchanged) => known().ok_or_else(|| self.not_found(name)),
            Ok(Answer::Missing) => Err(self.not_found(name)),
            Err(cause) => match (known(), cause) {
                (Some(releases), RequestError::Offline(_)) => Ok(releases),
                (Some(releases), cause) if !must_be_new => {
                    let message = format!("using the cached record of {name}: {cause}");
                    self.ui.warn(message, "it may lack the newest releases");
                    Ok(releases)
                }
                (_, cause) => Err(self.not_fetched(name, cause)),
            },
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
        !self.repository.is_unreachable()
            || release.checksum.as_ref().is_some_and(|sum| self.store.has(tarball_key(sum)))
    }

    /// Reads the cached tarball whole, and fetches it again if it is damaged.
    pub fn verify(&self, pin: &Pin) -> Result<()> {
        self.tarball(pin).map(drop)
    }

    /// Replaces whatever is in `folder`. Everything in it gets `date`.
    pub fn unpack(&self, pin: &Pin, folder: &Path, date: SystemTime) -> diagnostics::Result<()> {
        self.tarball(pin)?.unpack(folder, date)
    }

    fn tarball(&self, pin: &Pin) -> Result<Tarball> {
        if let Some(bytes) = self.store.get::<Vec<u8>>(tarball_key(&pin.checksum)) {
            return Tarball::read(pin, &bytes);
        }
        let path = format!("tarballs/{}-{}.tar", pin.name, pin.version);
        if !self.repository.is_offline() {
            self.ui.status("  Downloading", pin);
        }
        let bytes = match self.repository.get(&path, None, tarball::MAX_BYTES) {
            Ok(Answer::Body { bytes, .. }) => bytes,
            Ok(Answer::Unchanged | Answer::Missing) => return Err(self.not_found(pin)),
            Err(cause) => return Err(self.not_fetched(pin, cause)),
        };
        let received = tarball::checksum(&bytes);
        if received != pin.checksum {
            let (url, expected) = (self.repository.shown(), pin.checksum.clone());
            return Err(HexError::WrongChecksum {
                release: pin.to_string(),
                url,
                expected,
                received,
            });
        }
        let tarball = Tarball::read(pin, &bytes)?;
        self.store.put(tarball_key(&pin.checksum), &bytes)?;
        Ok(tarball)
    }

    fn not_found(&self, package: &impl Display) -> HexError {
        HexError::NotFound { package: package.to_string(), url: self.repository.shown() }
    }

    fn not_fetched(&self, package: &impl Display, cause: RequestError) -> HexError {
        match cause {
            RequestError::Offline(setting) => {
                HexError::Offline { what: format!("the Hex package {package}"), setting }
            }
            cause => HexError::Request {
                package: package.to_string(),
                url: self.repository.shown(),
                cause,
            },
        }
    }

    fn key(&self) -> Result<&PublicKey> {
        let key = self.key.get_or_init(|| PublicKey::of(self.environment));
        key.as_ref().map_err(Clone::clone)
    }

    /// Records are cached by the public key that verified them, so mirrors share them.
    fn record_key(&self, name: &HexName) -> Result<Digest> {
        Ok(Digest::of_parts([b"hex record", name.as_str().as_bytes(), self.key()?.as_bytes()]))
    }
}

/// A tarball that has been fetched. It makes no request.
pub fn cached_tarball(store: &Store, pin: &Pin) -> Option<Tarball> {
    Tarball::read(pin, &store.downloads().get::<Vec<u8>>(tarball_key(&pin.checksum))?).ok()
}

fn tarball_key(checksum: &str) -> Digest {
    Digest::of_parts([b"hex tarball", checksum.as_bytes()])
}

fn contents_key(pin: &Pin) -> Digest {
    let parts = ["hex contents", crate::BUILD_ID, pin.name.as_str(), &pin.checksum];
    Digest::of_parts(parts.map(str::as_bytes))
}
