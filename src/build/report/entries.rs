//! Checks the classes that a manifest names: its supervisor, and the entry of each target.

use crate::build::plan::Plan;
use crate::diagnostics::{Diagnostic, suggest};
use crate::language::syntax::Side;
use crate::language::{Program, UnitKind};
use crate::project::Entry;
use crate::project::manifest::{Application, Manifest, Sources};

const ANCESTORS: [&str; 2] = ["Supervisor", "DynamicSupervisor"];

pub fn check(plan: &Plan<'_>, program: &Program) -> Vec<Diagnostic> {
    let mut problems = Vec::new();
    for (index, unit) in plan.units.iter().enumerate().filter(|(_, it)| it.kind != UnitKind::Tests)
    {
        let Some(manifest) = unit.home.as_ref().map(|home| &home.project.manifest) else {
            continue;
        };
        if let Some(Application { supervisor, supervisor_place }) = &manifest.application {
            let problem = problem_with(supervisor, program, index);
            problems.extend(problem.map(|problem| problem.at(supervisor_place.clone())));
        }
        for target in manifest.targets.all.iter().filter(|_| unit.is_own()) {
            let problem = problem_with_entry(&target.entry, manifest, program, index);
            problems.extend(problem.map(|problem| problem.at(target.entry_place.clone())));
        }
    }
    problems
}

pub fn problem_with_entry(
    entry: &Entry,
    manifest: &Manifest,
    program: &Program,
    unit: usize,
) -> Option<Diagnostic> {
    let Entry { class, selector, .. } = entry;
    let Sources { include, exclude } = &manifest.sources;
    let own =
        program.units()[unit].files.iter().filter_map(|file| file.index.outline.class.as_deref());
    match program.understands_class_side(unit, class, selector) {
        Some(true) => None,
        Some(false) => {
            let found =
                program.file_of(unit, class).and_then(|file| program.file(file).index.class());
            let methods =
                found.iter().flat_map(|it| &it.methods).filter(|it| it.side == Side::Class);
            let near = suggest::closest(selector, methods.map(|method| method.selector.as_str()));
            let help = near.map(|near| format!("did you mean `{near}`?"));
            Some(
                Diagnostic::error(format!("`{class}` has no class method `{selector}`"))
                    .with_help(help.unwrap_or(format!("add `class {selector}` to it"))),
            )
        }
        None => {
            let help = match suggest::closest(class, own) {
                _ if include.is_some() || !exclude.0.is_empty() => {
                    "define it, or check that its file is not excluded by [sources]".to_owned()
                }
                Some(near) => format!("did you mean `{near}`?"),
                None => "define it in src/".to_owned(),
            };
            Some(Diagnostic::error(format!("there is no class `{class}` to run")).with_help(help))
        }
    }
}

fn problem_with(name: &str, program: &Program, unit: usize) -> Option<Diagnostic> {
    let files = &program.units()[unit].files;
    let classes =
        files.iter().filter_map(|file| Some((file.index.outline.class.as_deref()?, file)));
    let define = format!("define it in src/ as `Supervisor subclass: {name}`");
    let Some((_, file)) = classes.clone().find(|(class, _)| *class == name) else {
        let near = suggest::closest(name, classes.map(|(class, _)| class));
        let help = near.map_or(define, |near| format!("did you mean `{near}`?"));
        return Some(
            Diagnostic::error(format!("this package has no class {name}")).with_help(help),
        );
    };
    if !ANCESTORS.iter().any(|ancestor| program.descends_from(unit, name, ancestor)) {
        let message = format!("{name} does not descend from Supervisor or DynamicSupervisor");
        return Some(Diagnostic::error(message).with_help(define));
    }
    file.index.class()?.header.modifiers.is_abstract.then(|| {
        Diagnostic::error(format!("{name} is abstract, so it cannot start"))
            .with_help("name one of its subclasses")
    })
}
