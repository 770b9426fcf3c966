//! Version requirements, in Hex's grammar.

use std::fmt;

use pubgrub::Ranges;
use semver::{BuildMetadata, Prerelease, Version};
use thiserror::Error;

use crate::diagnostics::Diagnostic;

pub type Versions = Ranges<Version>;

/// Longer ones come first, so that `>=` is not read as `>`.
const OPERATORS: [&str; 7] = ["~>", "==", "!=", ">=", "<=", ">", "<"];

#[derive(Clone, Debug)]
pub struct Requirement {
    text: String,
    pub versions: Versions,
}

#[derive(Clone, Debug, Error)]
#[error("'{text}' is not a version requirement")]
pub struct RequirementError {
    text: String,
    pub fault: RequirementFault,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RequirementFault {
    /// A version such as `1.2`, after an operator other than `~>`.
    TwoParts {
        written: String,
        full: Version,
    },
    /// Comparisons that are joined as in Cargo.
    Comma,
    Wildcard,
    Malformed,
}

impl From<RequirementError> for Diagnostic {
    fn from(error: RequirementError) -> Self {
        let help = match &error.fault {
            RequirementFault::TwoParts { written, full } => {
                &format!(r#"only `~>` takes two parts: write "~> {written}" or "{full}""#)
            }
            RequirementFault::Comma => {
                r#"join comparisons with `and`, as in ">= 1.0.0 and < 1.5.0""#
            }
            RequirementFault::Wildcard => r#"for any version, write ">= 0.0.0""#,
            RequirementFault::Malformed => {
                r#"write "1.2.3" for that version, "~> 1.2" for it and later 1.x, or ">= 1.2.0 and < 1.5.0""#
            }
        };
        Self::error(error.to_string()).with_help(help)
    }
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

    pub fn parse(text: &str) -> Result<Self, RequirementError> {
        let words: Vec<&str> = text.split_whitespace().collect();
        let both = |words: &[&str]| -> Result<Versions, RequirementFault> {
            let mut comparisons = words.split(|word| *word == "and").map(comparison);
            comparisons.try_fold(Versions::full(), |all, next| Ok(all.intersection(&next?)))
        };
        let mut alternatives = words.split(|word| *word == "or").map(both);
        let versions = alternatives.try_fold(Versions::empty(), |all, next| Ok(all.union(&next?)));
        let versions =
            versions.map_err(|fault| RequirementError { text: text.to_owned(), fault })?;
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

/// One operator and its operand.
fn comparison(words: &[&str]) -> Result<Versions, RequirementFault> {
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
            return Err(RequirementFault::TwoParts { written: operand.to_owned(), full });
        }
        _ if text.contains(',') => return Err(RequirementFault::Comma),
        _ if text == "*" => return Err(RequirementFault::Wildcard),
        _ => return Err(RequirementFault::Malformed),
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
