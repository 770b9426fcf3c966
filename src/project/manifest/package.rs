//! The `[package]` table.

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use semver::{Version, VersionReq};

use crate::diagnostics::{Diagnostic, Place};
use crate::language::syntax::Edition;
use crate::naming::PackageName;
use crate::project::document::{Entry, Table};

const LICENCE_KEYS: &[&str] = &["licences", "licenses", "licence", "license"];
const TEXT_KEYS: &[&str] = &["repository", "homepage", "readme"];
const LIST_KEYS: &[&str] = &["authors", "keywords"];
const OTHER_KEYS: &[&str] = &[
    "name",
    "version",
    "description",
    "edition",
    "beamtalk",
    "min-beamtalk",
    "strict-deps",
    "links",
    "exclude",
];

#[derive(Debug)]
pub struct PackageMetadata {
    pub name: PackageName,
    pub version: Version,
    pub description: Option<String>,
    pub edition: Option<Edition>,
    /// The place of a `min-beamtalk` that asks for the reference's newer language.
    pub needs_newer_reference: Option<Place>,
    pub strict_deps: bool,
    pub name_place: Option<Place>,
    pub has_licence: bool,
    /// What is left out of archives and hashes.
    pub exclude: Gitignore,
}

impl PackageMetadata {
    pub(super) fn placeholder() -> Self {
        Self {
            name: PackageName::of_workspace(),
            version: Version::new(0, 0, 0),
            description: None,
            edition: None,
            needs_newer_reference: None,
            strict_deps: false,
            name_place: None,
            has_licence: false,
            exclude: Gitignore::empty(),
        }
    }
}

pub fn read(root: &Table<'_>) -> Option<PackageMetadata> {
    let table = root.require("package", "[package]")?.table()?;
    table.expect_keys(&[OTHER_KEYS, LICENCE_KEYS, TEXT_KEYS, LIST_KEYS].concat());
    check_metadata(&table);
    let name =
        table.require("name", r#"name = "my_app""#).and_then(|e| e.parsed(PackageName::parse));
    let version =
        table.require("version", r#"version = "0.1.0""#).and_then(|e| e.parsed(parse_version));
    let description = table.get("description").and_then(|entry| entry.string()).map(str::to_owned);
    let strict_deps = table.get("strict-deps").and_then(|entry| entry.boolean()).unwrap_or(false);
    if let Some(entry) = table.get("beamtalk") {
        check_tool_version(&entry);
    }
    // It is about the reference toolchain's versions, which are not ours.
    let is_newer = |entry: &Entry<'_>| entry.parsed(parse_version) >= Some(Version::new(0, 5, 0));
    Some(PackageMetadata {
        edition: table.get("edition").and_then(|entry| entry.parsed(parse_edition)),
        needs_newer_reference: table.get("min-beamtalk").filter(is_newer).map(|it| it.place()),
        exclude: table.get("exclude").map_or_else(Gitignore::empty, |entry| read_exclude(&entry)),
        name_place: table.get("name").map(|entry| entry.place()),
        has_licence: LICENCE_KEYS.iter().any(|key| table.get(key).is_some()),
        name: name?,
        version: version?,
        description,
        strict_deps,
    })
}

fn read_exclude(entry: &Entry<'_>) -> Gitignore {
    let mut rules = GitignoreBuilder::new("");
    rules.allow_unclosed_class(false);
    for (rule, place) in entry.placed_strings() {
        if let Err(cause) = rules.add_line(None, rule) {
            let problem = Diagnostic::error(format!("'{rule}' is not a valid glob: {cause}"));
            entry.refuse_at(place, problem.with_help("write it as a line of a .gitignore"));
        }
    }
    rules.build().unwrap_or_else(|_| Gitignore::empty())
}

pub fn parse_version(text: &str) -> Result<Version, Diagnostic> {
    Version::parse(text).map_err(|cause| {
        Diagnostic::error(format!("'{text}' is not a semantic version: {cause}"))
            .with_help(r#"write MAJOR.MINOR.PATCH, such as "0.1.0""#)
    })
}

pub(super) fn parse_edition(text: &str) -> Result<Edition, Diagnostic> {
    Edition::spelled(text).ok_or_else(|| {
        let known = Edition::ALL.map(|it| format!("\"{}\"", it.text())).join(" or ");
        Diagnostic::error(format!("'{text}' is not an edition")).with_help(format!("write {known}"))
    })
}

fn check_tool_version(entry: &Entry<'_>) {
    let Some(text) = entry.string() else { return };
    // The key names the oldest tool that works, so a bare version is a lower bound.
    let is_bare = text.starts_with(|first: char| first.is_ascii_digit());
    let requirement = VersionReq::parse(&if is_bare { format!(">={text}") } else { text.into() });
    let ours = crate::VERSION;
    match (requirement, Version::parse(ours)) {
        (Err(cause), _) => entry.refuse(
            Diagnostic::error(format!("'{text}' is not a version requirement: {cause}"))
                .with_help(format!(r#"name the oldest tool that works, as in ">= {ours}""#)),
        ),
        (Ok(requirement), Ok(version)) if !requirement.matches(&version) => entry.refuse(
            Diagnostic::error(format!("this package needs beamtalk {text}, but this is {ours}"))
                .with_help("upgrade beamtalk, or loosen the requirement"),
        ),
        _ => {}
    }
}

/// Checks the keys that describe the package to people, and that no build reads.
fn check_metadata(table: &Table<'_>) {
    for entry in TEXT_KEYS.iter().filter_map(|key| table.get(key)) {
        entry.string();
    }
    for entry in LIST_KEYS.iter().filter_map(|key| table.get(key)) {
        entry.strings();
    }
    let Some(entry) = table.get_any(LICENCE_KEYS) else { return };
    for licence in entry.strings().unwrap_or_default() {
        if spdx::Expression::parse(licence).is_err() {
            let help = match spdx::imprecise_license_id(licence) {
                Some((id, _)) if id.name != licence => format!("did you mean `{}`?", id.name),
                _ => "use an identifier from https://spdx.org/licenses, such as MIT".to_owned(),
            };
            let message = format!("'{licence}' is not an SPDX licence");
            entry.refuse(Diagnostic::warning(message).with_help(help));
        }
    }
}
