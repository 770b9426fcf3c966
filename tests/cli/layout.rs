//! The sources keep to their map: a folder of `src/` uses only those of lower layers.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use proc_macro2::{TokenStream, TokenTree};
use walkdir::WalkDir;

/// Lowest first.
const LAYERS: &[&str] = &[
    "diagnostics",
    "naming",
    "language",
    "platform",
    "terminal",
    "store",
    "erlang",
    "project",
    "deps",
    "build",
    "run",
    "testing",
    "repl",
    "ship",
    "commands",
    "cli",
    "lib",
    "main",
];
/// The constants of `lib.rs`, which every layer may read.
const CONSTANTS: [&str; 2] = ["VERSION", "BUILD_ID"];

fn layer(name: &str) -> Option<usize> {
    LAYERS.iter().position(|layer| *layer == name)
}

/// What is wrong with the file at `path`, which is relative to `src/`.
fn violations(path: &str, text: &str) -> Vec<String> {
    let module = path.strip_suffix(".rs").unwrap_or(path);
    let module: Vec<_> = module.strip_suffix("/mod").unwrap_or(module).split('/').collect();
    let Some(own) = layer(module[0]) else { return vec![format!("{path} is not on the map")] };
    let mut used = BTreeSet::new();
    if path.ends_with(".rs") {
        find_paths(&tokens(text.parse().unwrap()), module.len(), &mut used);
    }
    used.retain(|name| name != module[0] && !CONSTANTS.contains(&name.as_str()));
    used.retain(|name| layer(name).is_none_or(|other| other >= own));
    used.iter().map(|name| format!("{path} uses crate::{name}")).collect()
}

fn tokens(stream: TokenStream) -> Vec<TokenTree> {
    stream.into_iter().collect()
}

fn is(token: &TokenTree, text: &str) -> bool {
    !matches!(token, TokenTree::Group(_)) && token.to_string() == text
}

/// Collects what the paths in `code` name at the crate's root, which is `depth` modules up.
fn find_paths(code: &[TokenTree], depth: usize, used: &mut BTreeSet<String>) {
    for (index, token) in code.iter().enumerate() {
        if let TokenTree::Group(group) = token {
            let is_module = index >= 2 && is(&code[index - 2], "mod");
            find_paths(&tokens(group.stream()), depth + usize::from(is_module), used);
        } else if is(token, "crate") || is(token, "super") {
            follow_path(&code[index..], depth, used);
        }
    }
}

fn follow_path(path: &[TokenTree], depth: usize, used: &mut BTreeSet<String>) {
    match path {
        [step, colon, _, rest @ ..] if is(step, "crate") && is(colon, ":") => {
            follow_path(rest, 0, used);
        }
        [step, colon, _, rest @ ..] if is(step, "super") && is(colon, ":") => {
            follow_path(rest, depth.saturating_sub(1), used);
        }
        [TokenTree::Group(group), ..] => {
            for branch in tokens(group.stream()).split(|token| is(token, ",")) {
                follow_path(branch, depth, used);
            }
        }
        [name, ..] if depth == 0 => drop(used.insert(name.to_string())),
        _ => {}
    }
}

/// Each file below a folder of the repository, by its path there. Editors' hidden files are not.
fn files_in(folder: &str) -> Vec<(String, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let entries = WalkDir::new(&root).min_depth(1).into_iter();
    let entries = entries.filter_entry(|it| !it.file_name().as_encoded_bytes().starts_with(b"."));
    let paths = entries.map(|entry| entry.unwrap().into_path()).filter(|path| path.is_file());
    let read = |path: &Path| {
        let name = path.strip_prefix(&root).unwrap().to_str().unwrap();
        (name.to_owned(), fs::read_to_string(path).unwrap())
    };
    paths.map(|path| read(&path)).collect()
}

#[test]
fn no_import_goes_up_the_map() {
    let files = files_in("src");
    assert!(files.iter().any(|(path, _)| path == "cli/mod.rs"));
    let found: Vec<_> = files.iter().flat_map(|(path, text)| violations(path, text)).collect();
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn each_way_to_import_upwards_is_caught() {
    for (path, code) in [
        ("store/lock.rs", "use crate::build::Built;"),
        ("store/lock.rs", "use crate::{platform::files, build::{self, Built}};"),
        ("store/lock.rs", "use crate::{\n    naming,\n    {build},\n};"),
        ("store/lock.rs", "fn f() { println!(\"{}\", crate::build::NAME) }"),
        ("store/lock.rs", "use super::super::build;"),
        ("store/lock.rs", "use super::{Store, super::build};"),
        ("store/lock.rs", "mod tests { use super::super::super::build; }"),
        ("store/mod.rs", "use super::build;"),
        ("naming.rs", "use super::build;"),
    ] {
        assert_eq!(violations(path, code), [format!("{path} uses crate::build")], "{code}");
    }
    assert_eq!(violations("run/vm.rs", "use crate::*;"), ["run/vm.rs uses crate::*"]);
}

#[test]
fn what_only_looks_like_such_an_import_is_allowed() {
    for code in [
        "use crate::{platform::files, store::Digest, VERSION};",
        "use super::build;",
        "mod tests { use super::super::build; }",
        "/// See crate::build.\nconst TEXT: &str = \"crate::build\"; // crate::cli",
        "pub(crate) fn build() {} pub(super) struct Build;",
    ] {
        assert_eq!(violations("store/lock.rs", code), [""; 0], "{code}");
    }
}

#[test]
fn a_folder_or_file_that_the_map_lacks_is_caught() {
    for path in ["helpers.rs", "helpers/mod.rs", "notes.txt"] {
        assert_eq!(violations(path, ""), [format!("{path} is not on the map")]);
    }
}

/// A module is named after its file alone, so the second would replace the first.
#[test]
fn no_two_files_of_the_runtime_have_one_name() {
    let mut names = BTreeSet::new();
    for (path, _) in files_in("runtime") {
        assert!(names.insert(path.rsplit('/').next().unwrap().to_owned()), "{path}");
    }
}
