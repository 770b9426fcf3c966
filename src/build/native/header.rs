//! `beamtalk_classes.hrl`, which tells Erlang code the module of each class.

use std::collections::BTreeMap;
use std::fmt::Write;

use crate::build::plan::Plan;
use crate::diagnostics::Result;
use crate::erlang::Term;
use crate::language::Program;
use crate::platform::files;

pub const CLASSES_HEADER: &str = "beamtalk_classes.hrl";

pub fn write_all(plan: &Plan<'_>, program: &Program) -> Result<()> {
    for (index, unit) in plan.units.iter().enumerate() {
        let Some(home) = &unit.home else { continue };
        let path = home.output.native_include().join(CLASSES_HEADER);
        // The tests may get copies of the package's modules.
        let copied = plan.root.filter(|_| plan.tests == Some(index)).map(|root| &plan.units[root]);
        if unit.native.is_empty() && copied.is_none_or(|root| root.native.is_empty()) {
            files::remove(&path)?;
            continue;
        }
        // The standard library is the last unit. A nearer class replaces a farther one.
        let visible = [plan.units.len()].into_iter().chain(unit.dependencies.clone());
        let sources = visible.chain([index]).flat_map(|unit| &program.units()[unit].files);
        let classes: BTreeMap<_, _> = sources
            .filter_map(|file| Some((file.index.outline.class.as_ref()?, &file.module)))
            .collect();
        let mut text = "%% Written by beamtalk.\n-ifndef(BEAMTALK_CLASSES_HRL).\n\
                        -define(BEAMTALK_CLASSES_HRL, true).\n"
            .to_owned();
        for (class, module) in classes {
            let name = Term::atom(format!("BT_CLASS_MODULE_{class}"));
            let _ = writeln!(text, "-define({name}, {}).", Term::atom(module));
        }
        files::write_if_changed(&path, (text + "-endif.\n").as_bytes())?;
    }
    Ok(())
}
