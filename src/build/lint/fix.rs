//! `lint --fix`.

use std::collections::BTreeMap;

use super::selection::Selection;
use crate::build::check::Analyser;
use crate::build::freshness::analysis::{Analysis, Goal};
use crate::build::on_deep_stack;
use crate::build::plan::{Plan, SourceFile};
use crate::diagnostics::{Diagnostic, Result};
use crate::language;
use crate::platform::text;
use crate::terminal::{Ui, count};

/// Every fix removes code, so the passes end. This bounds them if something else writes too.
const MOST_PASSES: usize = 100;

/// Fixes the selected files, and answers the analysis of what they have become. One fix may make
/// room for another, so it goes on until a pass changes nothing.
pub fn until_done(
    ui: &Ui,
    plan: &Plan<'_>,
    selection: &Selection,
    analyser: &Analyser<'_>,
) -> Result<Analysis> {
    let mut analysis = analyser.run(plan, Goal::Lint);
    let mut totals = BTreeMap::new();
    let mut outcome = Ok(());
    for _ in 0..MOST_PASSES {
        let before = totals.clone();
        outcome = on_deep_stack(|| one_pass(plan, selection, &analysis, &mut totals));
        if outcome.is_err() || totals == before {
            break;
        }
        analysis = analyser.run(plan, Goal::Lint);
    }
    for (file, total) in totals {
        ui.status("Fixed", format_args!("{} in {file}", count(total, "lint")));
    }
    outcome.map(|()| analysis)
}

fn one_pass<'p>(
    plan: &'p Plan<'_>,
    selection: &Selection,
    analysis: &Analysis,
    totals: &mut BTreeMap<&'p str, usize>,
) -> Result<()> {
    for (unit, files) in plan.units.iter().zip(&analysis.files) {
        for (file, analysed) in unit.files.iter().zip(files) {
            if selection.has(unit, file)
                && let Some(count) = fix_file(file, &analysed.diagnostics)?
            {
                *totals.entry(&file.shown).or_default() += count;
            }
        }
    }
    Ok(())
}

/// Answers how many fixes it wrote, if any.
fn fix_file(file: &SourceFile, diagnostics: &[Diagnostic]) -> Result<Option<usize>> {
    let Some(place) = diagnostics.iter().find_map(|it| it.place.as_ref()) else { return Ok(None) };
    let old = &place.source.text;
    let fixes = diagnostics.iter().map(|it| &it.edits[..]);
    let Some((new, count)) = language::fixed(old, fixes) else { return Ok(None) };
    let was_formatted = language::format(old).is_ok_and(|formatted| formatted == *old);
    let new = if was_formatted { language::format(&new).unwrap_or(new) } else { new };
    // An editor may have saved it since it was checked.
    if text::read(&file.location, &file.shown)?.text != *old {
        return Ok(None);
    }
    text::rewrite(&file.location, &new).map(|()| Some(count))
}
