//! Version requirements, in Hex's grammar.

use std::fmt;

use pubgrub::Ranges;
use semver::{BuildMetadata, Prerelease, Version};

use crate::diagnostics::Diagnostic;

pub type Versions = Ranges<Version>;

/// Longer ones come first, so that `>=` is not read as `>`.
const OPERATORS: [&str; 7] = ["~>", "==", "!=", ">=", "<=", ">", "<"];

#[derive(Clone, Debug)]
pub struct Requirement {
    text: String,
    pub versions: Versions,
}

impl Requirement {
    pub fn any() -> Self {
        Self { text: String::new(), versions: Versions::full() }
    }

    /// Admits `version` and the later ones that should not break its users.
    pub fn text_compatible_with(version: &Version) -> String {
        let Version { major, minor, .. } = version;
        if *major == 0 || !version.pre.is_empty() {
            format!("~> {version}")
        } else {
            format!("~> {major}.{minor}")
        }
    }

    pub fn parse(text: &str) -> Result<Self, Diagnostic> {
        let words: Vec<&str> = text.split_whitespace().collect();
        let both = |words: &[&str]| -> Result<Versions, String> {
            let mut comparisons = words.split(|word| *word == "and").map(comparison);
            comparisons.try_fold(Versions::full(), |all, next| Ok(all.intersection(&next?)))
        };
        let mut alternatives = words.split(|word| *word == "or").map(both);
        let versions = alternatives.try_fold(Versions::empty(), |all, next| Ok(all.union(&next?)));
        let versions = versions.map_err(|help: String| {
            Diagnostic::error(format!("'{text}' is not a version requirement")).with_help(help)
        })?;
        Ok(Self { text: words.join(" "), versions })
    }

    pub fn admits(&self, version: &Version) -> bool {
        self.versions.contains(&comparable(version))
    }

    pub fn names_a_pre_release(&self) -> bool {
        self.text.contains('-')
    }
}

impl fmt::Display for Requirement {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

/// `version` without its build metadata, which takes no part in comparisons.
pub fn comparable(version: &Version) -> Version {
    Version { build: BuildMetadata::EMPTY, ..version.clone() }
}

/// The lowest of the versions that start `MAJOR.MINOR.0`, pre-releases included.
pub fn lowest(major: u64, minor: u64) -> Version {
    Version { pre: Prerelease::new("0").unwrap_or_default(), ..Version::new(major, minor, 0) }
}

/// One operator and its operand. The error is the advice to give.
fn comparison(words: &[&str]) -> Result<Versions, String> {
    let text = words.join(" ");
    let operator = OPERATORS.into_iter().find(|operator| text.starts_with(operator));
    let operand = text[operator.map_or(0, str::len)..].trim_start();
    let (numbers, suffix) = operand.split_at(operand.find(['-', '+']).unwrap_or(operand.len()));
    let two_part = Version::parse(&format!("{numbers}.0{suffix}")).ok().map(|v| comparable(&v));
    let version = match (Version::parse(operand), two_part) {
        (Ok(version), _) => comparable(&version),
        (_, Some(version)) if operator == Some("~>") => {
            let end = lowest(version.major.saturating_add(1), 0);
            return Ok(Versions::higher_than(version).intersection(&below(end)));
        }
        (_, Some(full)) => {
            return Err(format!(r#"only `~>` takes two parts: write "~> {operand}" or "{full}""#));
        }
        _ => return Err(advice(&text).to_owned()),
    };
    Ok(match operator {
        Some("~>") => {
            let end = lowest(version.major, version.minor.saturating_add(1));
            Versions::higher_than(version).intersection(&below(end))
        }
        Some(">=") => Versions::higher_than(version),
        Some(">") => Versions::strictly_higher_than(version),
        Some("<=") => Versions::lower_than(version),
        Some("<") => below(version),
        Some("!=") => Versions::singleton(version).complement(),
        _ => Versions::singleton(version),
    })
}

fn below(end: Version) -> Versions {
    Versions::strictly_lower_than(end)
}

fn advice(text: &str) -> &'static str {
    if text.contains(',') {
        r#"join comparisons with `and`, as in ">= 1.0.0 and < 1.5.0""#
    } else if text == "*" {
        r#"for any version, write ">= 0.0.0""#
    } else {
        r#"write "1.2.3" for that version, "~> 1.2" for it and later 1.x, or ">= 1.2.0 and < 1.5.0""#
    }
}
