//! The Hex client and resolver. Tests that build nothing have a cache of their own.

mod applications;
mod cache;
mod commands;
mod lockfile;
mod network;
mod records;
mod repository;
mod resolution;
mod tarballs;

use crate::support::{HexServer, Outcome, Release, Sandbox, manifest};

const FETCH: &[&str] = &["deps", "fetch"];
const POOL: &str = "pool = '~> 1.0'";

fn pool(version: &str) -> Release {
    Release::new("pool", version)
}

fn web(version: &str, pool_range: &str) -> Release {
    Release::new("web", version).requires("pool", pool_range)
}

/// Starts with an empty cache.
fn app(server: &HexServer, dependencies: &str) -> Sandbox {
    Sandbox::hex_app(server, dependencies).with_private_home()
}

/// `app`, which depends on one Beamtalk package for each name and `[native.dependencies]` table.
fn app_with_libraries(server: &HexServer, libraries: &[(&str, &str)]) -> Sandbox {
    let (sandbox, mut dependencies) = (app(server, ""), String::new());
    for (name, native) in libraries {
        sandbox.library(name, "1.0.0", &format!("[native.dependencies]\n{native}"));
        dependencies += &format!("{name} = {{ path = '../{name}' }}\n");
    }
    sandbox.write("beamtalk.toml", manifest("app", "0.1.0", "[dependencies]"));
    sandbox.append("beamtalk.toml", &dependencies);
    sandbox
}

fn fetch(sandbox: &Sandbox) -> Outcome {
    sandbox.beamtalk(FETCH)
}

/// The lock's Hex packages, as in `pool 1.0.0, web 2.0.0`.
#[track_caller]
fn pins(sandbox: &Sandbox) -> String {
    let lock: toml_edit::DocumentMut = sandbox.read("beamtalk.lock").parse().unwrap();
    let tables = lock.get("native_package").and_then(|item| item.as_array_of_tables());
    let pin = |table: &toml_edit::Table| {
        ["name", "version"].map(|key| table[key].as_str().unwrap()).join(" ")
    };
    tables.into_iter().flatten().map(pin).collect::<Vec<_>>().join(", ")
}

fn lock_entry(name: &str, version: &str, checksum: &str) -> String {
    let keys = format!("name = \"{name}\"\nversion = \"{version}\"\nsha = \"{checksum}\"");
    format!("\n[[native_package]]\n{keys}\n")
}
