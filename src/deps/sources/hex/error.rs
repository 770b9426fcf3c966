//! What can go wrong with a Hex package, and the next step for each.

use std::path::PathBuf;

use thiserror::Error;

use crate::diagnostics;
use crate::project::HexName;
use crate::store::StoreError;

pub type Result<T, E = HexError> = std::result::Result<T, E>;

/// `url` is the repository's, with no credentials. `release` is a name and a version, and
/// `package` is either that or a name alone.
#[derive(Clone, Debug, Error)]
pub enum HexError {
    /// `setting` is what turned the network off.
    #[error("{what} is not in the cache")]
    Offline { what: String, setting: &'static str },
    #[error("could not fetch the Hex package {package} from {url}: {cause}")]
    Request { package: String, url: String, cause: RequestError },
    #[error("the Hex package {package} was not found at {url}")]
    NotFound { package: String, url: String },
    #[error("the record of {name} from {url} {fault}")]
    UntrustedRecord { name: HexName, url: String, fault: RecordFault },
    #[error("could not read {}: {cause}", path.display())]
    UnreadableKey { path: PathBuf, cause: String },
    #[error("{} is not an RSA public key", path.display())]
    InvalidKey { path: PathBuf },
    #[error("the repository gives no outer checksum for {release}")]
    NoChecksum { release: String },
    #[error(
        "{release} from {url} has the wrong checksum\n  expected {expected}\n  received {received}"
    )]
    WrongChecksum { release: String, url: String, expected: String, received: String },
    #[error("the Hex package {release} cannot be unpacked safely: {fault}")]
    UnsafeTarball { release: String, fault: String },
    #[error("the Hex package {release} names its application '{application}'")]
    InvalidApplication { release: String, application: String },
    #[error("the Hex package {release} needs Elixir and Mix to build")]
    NeedsElixir { release: String },
    #[error(
        "the Hex package {release} has no src/{application}.app.src, so it is no application that can be built"
    )]
    NoApplication { release: String, application: String },
    #[error(transparent)]
    Rebar3(#[from] Rebar3Error),
    #[error(transparent)]
    Store(#[from] StoreError),
}

/// Why a request got no answer.
#[derive(Clone, Debug, Error)]
pub enum RequestError {
    /// Holds the setting that turned the network off.
    #[error("{0} forbids it")]
    Offline(&'static str),
    /// A variable holds no usable URL.
    #[error("{0}")]
    Setting(String),
    /// The server's certificate was refused, or the trusted ones could not be read.
    #[error("{0}")]
    Certificate(String),
    #[error("{0}")]
    Transfer(String),
}

/// Each completes "the record of NAME …".
#[derive(Clone, Debug, Error)]
pub enum RecordFault {
    #[error("is not a signed Hex record")]
    NotSigned,
    #[error("has a signature that does not match the repository's public key")]
    WrongSignature,
    #[error("is malformed")]
    Malformed,
    #[error("is signed for {name} of {repository}")]
    OtherPackage { name: String, repository: String },
}

/// A failure to download rebar3. `url` is where Hex keeps its builds.
#[derive(Clone, Debug, Error)]
pub enum Rebar3Error {
    #[error("could not fetch {url}/{path}: {cause}")]
    Request { url: String, path: String, cause: RequestError },
    #[error("{url} has no {path}")]
    NotFound { url: String, path: String },
    #[error("{index} lists none for OTP {otp}")]
    NoBuild { index: String, otp: u32 },
    #[error("rebar3 {version} from {url} has the wrong checksum")]
    WrongChecksum { version: String, url: String },
    #[error("rebar3 {version} from {url} does not start on it either")]
    DoesNotStart { version: String, url: String },
}

impl From<HexError> for diagnostics::Error {
    fn from(error: HexError) -> Self {
        let message = error.to_string();
        let help = match error {
            HexError::Store(cause) => return cause.into(),
            HexError::Offline { setting, .. } => {
                &format!("{setting} forbids fetching it: run `beamtalk deps fetch` online first")
            }
            HexError::Request { cause: RequestError::Certificate(_), .. }
            | HexError::Rebar3(Rebar3Error::Request {
                cause: RequestError::Certificate(_), ..
            }) => "if your network has its own authority, name its PEM file in HEX_CACERTS_PATH",
            HexError::Request { .. } => "check the network, and any HEX_MIRROR or proxy setting",
            HexError::NotFound { .. } => {
                "check the name, which may differ from its application's, and HEX_MIRROR"
            }
            HexError::UntrustedRecord { .. } => {
                "a mirror that signs for itself needs its key in BEAMTALK_HEX_PUBLIC_KEY; \
                 otherwise do not trust this one"
            }
            HexError::UnreadableKey { .. } | HexError::InvalidKey { .. } => {
                "BEAMTALK_HEX_PUBLIC_KEY names the repository's public key, as a PEM file"
            }
            HexError::NoChecksum { .. } => "use a mirror with current records",
            HexError::WrongChecksum { .. } => {
                "nothing of it was unpacked; try again, or use another mirror"
            }
            HexError::UnsafeTarball { .. } => {
                "choose another version, and tell the package's authors"
            }
            HexError::InvalidApplication { .. } => "tell its authors",
            HexError::NeedsElixir { .. } => {
                "only packages that rebar3 can build are supported: look for one in Erlang"
            }
            HexError::NoApplication { .. } => "choose another version, or another package",
            HexError::Rebar3(cause) => match cause {
                Rebar3Error::Request { .. } => {
                    "check the network, and any HEX_BUILDS_URL, mirror or proxy setting"
                }
                Rebar3Error::NotFound { .. } => {
                    "set HEX_BUILDS_URL to a mirror of https://builds.hex.pm"
                }
                Rebar3Error::NoBuild { .. } => "set HEX_BUILDS_URL to a mirror that is up to date",
                Rebar3Error::WrongChecksum { .. } => {
                    "try again, or set HEX_BUILDS_URL to another mirror"
                }
                Rebar3Error::DoesNotStart { .. } => "wait for Hex to build one for this OTP",
            },
        };
        Self::new(message).with_help(help)
    }
}
