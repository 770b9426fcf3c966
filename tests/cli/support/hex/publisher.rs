//! Runs `hex_publisher.erl`, so that no byte of a repository comes from the code under test.

use std::path::Path;

use super::Release;
use crate::support::{Run, Sandbox};

/// Writes the tarballs and records of `releases`, and a key if `folder` has none, in one VM.
pub fn publish<'a>(folder: &Path, releases: impl Iterator<Item = &'a Release>) {
    let terms: String = releases.map(|release| format!("{}.\n", release.to_term())).collect();
    let scratch = Sandbox::new().on_rebar3s_otp().with("releases", terms);
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/support/hex/hex_publisher.erl");
    let shared_key = Path::new(env!("CARGO_TARGET_TMPDIR")).join("hex-signing-key");
    let mut escript = scratch.program("escript");
    escript.arg(script).arg("releases").arg(folder).arg(shared_key).run().succeeds();
}
