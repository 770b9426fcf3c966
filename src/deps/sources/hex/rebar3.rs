//! Downloads rebar3 from Hex's builds, where Mix gets it too.

use super::error::{HexError, Rebar3Error, RequestError, Result};
use super::http::{Answer, Repository};
use crate::project::FetchContext;
use crate::store::{Digest, Store, hexadecimal};

/// The versions that we ask for. If Hex lists none of them for an OTP, its last one is taken.
const PINNED: [&str; 2] = ["3.25.1", "3.24.0"];
const INDEX: &str = "installs/rebar.csv";
const MAX_BYTES: u64 = 16 << 20;

/// A line of the index.
struct Build<'a> {
    version: &'a str,
    sha512: &'a str,
    /// The Elixir version, which is used only in the path of the download.
    elixir: &'a str,
    /// The release that compiled it.
    otp: u32,
}

/// The escript that was downloaded for this release of OTP.
pub fn cached(store: &Store, otp: u32) -> Option<Vec<u8>> {
    store.downloads().get(key(otp))
}

/// Downloads the escript, checks it, and keeps it if it passes `accept`.
pub fn download(
    context: &FetchContext<'_>,
    otp: u32,
    accept: impl Fn(&[u8]) -> bool,
) -> Result<Vec<u8>> {
    let builds = Repository::of_builds(context);
    let url = builds.shown();
    let get = |path: &str| {
        let (url, path) = (url.clone(), path.to_owned());
        match builds.get(&path, None, MAX_BYTES) {
            Ok(Answer::Body { bytes, .. }) => Ok(bytes),
            Ok(Answer::Missing | Answer::Unchanged) => {
                Err(Rebar3Error::NotFound { url, path }.into())
            }
            Err(RequestError::Offline(setting)) => {
                Err(HexError::Offline { what: "a download".to_owned(), setting })
            }
            Err(cause) => Err(Rebar3Error::Request { url, path, cause }.into()),
        }
    };
    let index = String::from_utf8_lossy(&get(INDEX)?).into_owned();
    let Build { version, sha512, elixir, otp: built_by } = choose(&index, otp)
        .ok_or_else(|| Rebar3Error::NoBuild { index: format!("{url}/{INDEX}"), otp })?;
    context.ui.status("  Downloading", format_args!("rebar3 {version}"));
    let escript = get(&format!("installs/{elixir}/rebar3-{version}-otp-{built_by}"))?;
    let found = hexadecimal(ring::digest::digest(&ring::digest::SHA512, &escript).as_ref());
    if !found.eq_ignore_ascii_case(sha512) {
        return Err(Rebar3Error::WrongChecksum { version: version.to_owned(), url }.into());
    }
    if !accept(&escript) {
        return Err(Rebar3Error::DoesNotStart { version: version.to_owned(), url }.into());
    }
    context.store.downloads().put(key(otp), &escript)?;
    Ok(escript)
}

/// Code loads on the OTP that compiled it and on some later ones, so the nearest older is best.
fn choose(index: &str, otp: u32) -> Option<Build<'_>> {
    let is_plain = |text: &str| text.chars().all(|c| c.is_ascii_alphanumeric() || ".-".contains(c));
    let builds =
        index.lines().filter_map(|line| match line.trim().split(',').collect::<Vec<_>>()[..] {
            [version, sha512, elixir, otp, ..] if is_plain(version) && is_plain(elixir) => {
                Some(Build { version, sha512, elixir, otp: otp.parse().ok()? })
            }
            _ => None,
        });
    builds.filter(|it| it.otp <= otp).max_by_key(|it| (it.otp, PINNED.contains(&it.version)))
}

fn key(otp: u32) -> Digest {
    Digest::of_parts([b"rebar3", PINNED.concat().as_bytes(), &otp.to_be_bytes()])
}
