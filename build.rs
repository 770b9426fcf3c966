//! Embeds `runtime/` and rebar3 in the binary, and gives this build of the tool an identity.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let runtime = files_below(Path::new("runtime"))?;
    let mut identity = DefaultHasher::new();
    env::var("CARGO_PKG_VERSION").ok().hash(&mut identity);
    for path in runtime.iter().chain(&files_below(Path::new("src"))?) {
        (path, fs::read(path)?).hash(&mut identity);
    }
    println!("cargo::rustc-env=BEAMTALK_BUILD_ID={:016x}", identity.finish());
    println!("cargo::rerun-if-changed=runtime");
    println!("cargo::rerun-if-changed=src");

    let entries: Vec<String> = runtime
        .iter()
        .map(|path| {
            let name = path.strip_prefix("runtime").unwrap_or(path);
            format!(
                r#"({name:?}, include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/", {path:?})))"#
            )
        })
        .collect();
    let out_dir = env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?;
    fs::write(Path::new(&out_dir).join("rebar3"), rebar3()?)?;
    fs::write(Path::new(&out_dir).join("runtime.rs"), format!("&[{}]", entries.join(",\n")))
}

/// The escript that `BEAMTALK_BUNDLE_REBAR3` names, else the first on `PATH`, else nothing.
fn rebar3() -> io::Result<Vec<u8>> {
    println!("cargo::rerun-if-env-changed=BEAMTALK_BUNDLE_REBAR3");
    // A version manager's shim has the name too, but only works where it is.
    let is_escript = |path: &PathBuf| {
        let bytes = fs::read(path).unwrap_or_default();
        let first_line = bytes.split(|&byte| byte == b'\n').next().unwrap_or_default();
        first_line.starts_with(b"#!") && first_line.ends_with(b"escript")
    };
    let path = match env::var_os("BEAMTALK_BUNDLE_REBAR3").map(PathBuf::from) {
        Some(path) if path.as_os_str().is_empty() => None,
        Some(path) if is_escript(&path) => Some(path),
        Some(_) => return Err(io::Error::other("BEAMTALK_BUNDLE_REBAR3 must name an escript")),
        None => env::split_paths(&env::var_os("PATH").unwrap_or_default())
            .map(|folder| folder.join("rebar3"))
            .find(is_escript),
    };
    let Some(path) = path else {
        println!(
            "cargo::warning=no rebar3 is bundled: one will be downloaded if a Hex package needs it"
        );
        return Ok(Vec::new());
    };
    println!("cargo::rerun-if-changed={}", path.display());
    fs::read(path)
}

/// Sorted, and without hidden files such as editors' locks.
fn files_below(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if entry.file_name().as_encoded_bytes().starts_with(b".") {
            continue;
        }
        if entry.file_type()?.is_dir() {
            files.extend(files_below(&entry.path())?);
        } else {
            files.push(entry.path());
        }
    }
    files.sort();
    Ok(files)
}
