//! Checks that `[application]` names a class that can be an application's top supervisor.

use super::plan::Plan;
use crate::compiler::{ClassInterface, Program, UnitKind};
use crate::diagnostic::Diagnostic;
use crate::suggest;

const ANCESTORS: [&str; 2] = ["Supervisor", "DynamicSupervisor"];

pub fn check(plan: &Plan<'_>, program: &Program) -> Vec<Diagnostic> {
    let libraries = plan.units.iter().enumerate().filter(|(_, unit)| unit.kind != UnitKind::Tests);
    libraries
        .filter_map(|(index, unit)| {
            let application = unit.home.as_ref()?.project.manifest.application.as_ref()?;
            let problem = problem_with(&application.supervisor, program, index)?;
            Some(problem.at(application.supervisor_place.clone()))
        })
        .collect()
}

fn problem_with(name: &str, program: &Program, unit: usize) -> Option<Diagnostic> {
    let files = &program.units()[unit].files;
    let classes: Vec<&ClassInterface> =
        files.iter().flat_map(|file| &file.interface.class).collect();
    let define = format!("define it in src/ as `Supervisor subclass: {name}`");
    let Some(class) = classes.iter().find(|class| class.name == name) else {
        let near = suggest::closest(name, classes.iter().map(|class| class.name.as_str()));
        let help = near.map_or(define, |near| format!("did you mean `{near}`?"));
        return Some(
            Diagnostic::error(format!("this package has no class {name}")).with_help(help),
        );
    };
    if !ANCESTORS.iter().any(|ancestor| program.descends_from(unit, name, ancestor)) {
        let message = format!("{name} does not descend from Supervisor or DynamicSupervisor");
        return Some(Diagnostic::error(message).with_help(define));
    }
    class.is_abstract.then(|| {
        Diagnostic::error(format!("{name} is abstract, so it cannot start"))
            .with_help("name one of its subclasses")
    })
}
