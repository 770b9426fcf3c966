//! Advice for `deps add` when a folder, a URL or a version is typed where a name belongs.

use std::path::Path;

use crate::diagnostics::{Diagnostic, Error, Result};
use crate::naming::PackageName;
use crate::project::manifest::{self, edit::Section};
use crate::project::requirement::Requirement;
use crate::project::{HexName, Project, without_credentials};
use crate::terminal::shell_word;

/// Fails with the command to type instead, unless `typed` is a valid name in `section`.
pub fn check_name(typed: &str, section: Section, current_dir: &Path) -> Result<()> {
    let invalid = match section {
        Section::Native => HexName::parse(typed).err(),
        _ => PackageName::parse(typed).err().map(Diagnostic::from),
    };
    let Some(invalid) = invalid else { return Ok(()) };
    let public = without_credentials(typed);
    let (kind, name, flag, value) = if is_git_url(typed) {
        ("is a git URL", last_segment(&public), "--git", public.as_str())
    } else if is_path(typed, current_dir) {
        let folder = typed.strip_suffix(manifest::FILE_NAME).unwrap_or(typed);
        let folder = if folder.is_empty() { "." } else { folder };
        let project = Project::load(&current_dir.join(folder), folder.into());
        let name = project.map_or_else(|_| last_segment(folder), |it| it.name().to_string());
        ("is a path", name, "--path", folder)
    } else if let Some((name, requirement)) = split_version(typed) {
        ("includes a version", name.to_owned(), "--version", requirement)
    } else {
        return Err(invalid.into());
    };
    let command = format!("beamtalk deps add {name} {flag} {}", shell_word(value));
    let help = match section {
        Section::Dependencies => format!("run `{command}`"),
        Section::DevDependencies => format!("run `{command} --dev`"),
        Section::Native if flag == "--version" => format!("run `{command} --native`"),
        Section::Native => {
            let help = "a native dependency comes from Hex alone: give the name that it has there";
            return Err(
                Error::new(format!("'{public}' is not the name of a Hex package")).with_help(help)
            );
        }
    };
    Err(Error::new(format!("expected a package's name, but '{public}' {kind}")).with_help(help))
}

/// Fails if the value of `--path` is a URL.
pub fn check_path(name: &str, typed: &Path, current_dir: &Path) -> Result<()> {
    let text = without_credentials(&typed.to_string_lossy());
    if current_dir.join(typed).exists() || !is_git_url(&text) {
        return Ok(());
    }
    Err(Error::new(format!("--path takes a folder, but '{text}' is a git URL"))
        .with_help(format!("run `beamtalk deps add {name} --git {}`", shell_word(&text))))
}

/// What to say of a second word after the name.
pub fn advice_for_extra_word(typed: &str) -> String {
    let flag = match typed {
        _ if is_git_url(typed) => "--git",
        _ if typed.starts_with('.') || typed.contains('/') => "--path",
        _ if is_like_requirement(typed) => "--version",
        _ => return "add one package at a time".to_owned(),
    };
    let value = shell_word(&without_credentials(typed));
    format!("put {flag} before it, as in `beamtalk deps add NAME {flag} {value}`")
}

fn is_git_url(text: &str) -> bool {
    let is_scp_style = text.split_once(':').is_some_and(|(host, _)| host.contains('@'));
    text.contains("://") || is_scp_style || text.trim_end_matches('/').ends_with(".git")
}

fn is_path(text: &str, current_dir: &Path) -> bool {
    text.starts_with('.')
        || text.contains('/')
        || text == manifest::FILE_NAME
        || !text.is_empty() && current_dir.join(text).join(manifest::FILE_NAME).is_file()
}

fn is_like_requirement(text: &str) -> bool {
    Requirement::parse(text).is_ok() || text.starts_with(|first: char| first.is_ascii_digit())
}

/// `json@1.2.0`, `json==1.2.0` or `json ~> 1.2`, as other package managers take it.
fn split_version(text: &str) -> Option<(&str, &str)> {
    let (name, rest) = text.split_at(text.find(['@', ':', '=', ' ', '~', '<', '>'])?);
    let requirement = rest.trim_start_matches(['@', ':', '=', ' ']);
    (HexName::parse(name).is_ok() && is_like_requirement(requirement))
        .then_some((name, requirement))
}

/// The name that a package at this path or URL probably has.
fn last_segment(address: &str) -> String {
    let last = address.trim_end_matches('/').rsplit(['/', ':']).next().unwrap_or_default();
    PackageName::nearest_to(last.trim_end_matches(".git")).to_string()
}
