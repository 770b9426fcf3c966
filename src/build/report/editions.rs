//! Packages that seem to be written for the reference's newer language.

use std::collections::BTreeSet;

use crate::build::plan::{Plan, SourceFile, UnitPlan};
use crate::diagnostics::{Diagnostic, Place};
use crate::language::syntax::Selector;
use crate::language::{Program, UnitKind};
use crate::platform::text;

/// The start of a String as the reference's newer runtime has it.
const STRING_TAG: &str = "beamtalk_string";

/// At most one warning of each kind for a package.
pub fn warnings(plan: &Plan<'_>, program: &Program) -> Vec<Diagnostic> {
    let (mut found, mut seen) = (Vec::new(), BTreeSet::new());
    for (at, unit) in plan.units.iter().enumerate().filter(|(_, unit)| unit.home.is_some()) {
        let tag =
            unit.native.iter().filter(|_| unit.kind != UnitKind::Tests).find_map(tagged_string);
        if unit.edition.is_none()
            && let Some(sign) = sign(plan, program, at, tag.as_ref())
            && seen.insert(&unit.package)
        {
            found.push(undeclared(unit, sign));
        }
        found.extend(tag.map(|place| {
            Diagnostic::warning(format!(
                "{}'s Erlang expects a String to be a tagged tuple",
                unit.package
            ))
            .at(place)
            .with_help(
                "here a String is a plain binary: a `{beamtalk_string, Text}` pattern never \
                     matches one, and such a tuple arrives as a Tuple",
            )
        }));
    }
    found
}

/// What shows that the unit is of the newer language, and where.
fn sign(
    plan: &Plan<'_>,
    program: &Program,
    at: usize,
    tag: Option<&Place>,
) -> Option<(String, Option<Place>)> {
    let (unit, files) = (&plan.units[at], &program.units()[at].files);
    let is_own_selector = |text: &str| {
        let others = program.units().iter().filter(|unit| unit.kind != UnitKind::Stdlib);
        let mut files = others.flat_map(|unit| &unit.files);
        files.any(|file| file.index.interface().selectors().any(|it| *it == Selector::new(text)))
    };
    let signs =
        unit.files.iter().zip(files).flat_map(|(file, indexed)| {
            indexed.index.newer_signs.iter().map(move |sign| (file, sign))
        });
    let mut cleared = BTreeSet::new();
    for (file, sign) in signs {
        if !sign.is_send || cleared.insert(&sign.text) && !is_own_selector(&sign.text) {
            let source = text::read(&file.location, &file.shown).ok();
            return Some((
                format!("uses `{}`", sign.text),
                source.map(|it| Place::new(&it, sign.span.range())),
            ));
        }
    }
    let minimum = unit.home.as_ref()?.project.manifest.package.needs_newer_reference.clone();
    (tag.map(|place| (format!("uses `{STRING_TAG}`"), Some(place.clone()))))
        .or(minimum.map(|place| ("needs a newer toolchain".into(), Some(place))))
}

fn undeclared(unit: &UnitPlan<'_>, (sign, place): (String, Option<Place>)) -> Diagnostic {
    let package = &unit.package;
    let text = format!(
        "{package} {sign}, as packages of edition 0.5 do, but names no edition and is read as 0.4"
    );
    let target = if unit.is_own() {
        "[package]".into()
    } else {
        format!("the entry for {package} in [dependencies]")
    };
    let help =
        format!(r#"add `edition = "0.5"` to {target}, or `edition = "0.4"` if that is right"#);
    Diagnostic { place, ..Diagnostic::warning(text).with_help(help) }
}

/// The first `{beamtalk_string, …` outside a comment. A call of the module of that name is none.
fn tagged_string(file: &SourceFile) -> Option<Place> {
    let bytes = std::fs::read(&file.location).ok()?;
    memchr::memmem::find(&bytes, STRING_TAG.as_bytes())?;
    let source = text::read(&file.location, &file.shown).ok()?;
    let (start, _) = source.text.match_indices(STRING_TAG).find(|(start, _)| {
        let line = source.text[..*start].rsplit('\n').next().unwrap_or_default();
        let next = source.text[start + STRING_TAG.len()..].chars().next();
        !line.trim_start().starts_with('%')
            && !line.ends_with(|it: char| it.is_alphanumeric() || it == '_')
            && next.is_none_or(|it| !it.is_alphanumeric() && !"_:".contains(it))
    })?;
    Some(Place::new(&source, start..start + STRING_TAG.len()))
}
