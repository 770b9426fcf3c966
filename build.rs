//! Embeds `runtime/` in the binary, and gives this build of the tool an identity.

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
    fs::write(Path::new(&out_dir).join("runtime.rs"), format!("&[{}]", entries.join(",\n")))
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
