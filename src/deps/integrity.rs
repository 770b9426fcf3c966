//! A dependency's `sha256`.

use super::Origin;
use crate::diagnostics::{Diagnostic, Place, Result};
use crate::project::{Project, contents};

pub fn verify(project: &Project, origin: &Origin, expected: &str, place: &Place) -> Result<()> {
    let (name, actual) = (project.name(), contents::hash(project)?);
    if actual != expected {
        let values = format!("  expected {expected}\n  actual   {actual}");
        let problem = Diagnostic::error(format!("the sha256 of {name} does not match\n{values}"));
        let help =
            "its files differ from those that were pinned; if you trust them, write the new value";
        return Err(problem.with_help(help).at(place.clone()).into());
    }
    // The hash leaves out ignored files, so code in one would be compiled unchecked.
    if origin.is_fetched()
        && let Some(hidden) = contents::code(project)?.difference(&contents::list(project)?).next()
    {
        let message = format!("{name} would compile {hidden}, which its sha256 does not cover");
        let help = "its `exclude` or .gitignore leaves that file out: tell the package's authors";
        return Err(Diagnostic::error(message).with_help(help).at(place.clone()).into());
    }
    Ok(())
}
