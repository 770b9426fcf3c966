//! Runs each package's `prebuild` script, before its sources are looked for.

use std::collections::BTreeSet;
use std::io;
use std::path::Path;
use std::process::Stdio;
use std::sync::Arc;

use super::{Plan, writing_step};
use crate::build::Scope;
use crate::build::output::{lib_folder, ownership};
use crate::deps::Graph;
use crate::diagnostics::{Diagnostic, IoResult, Result};
use crate::platform::signals;
use crate::project::manifest::Script;
use crate::project::script;
use crate::project::workspace::{self, HELD_VARIABLE, Workspace};
use crate::project::{Context, Project};
use crate::store::{Digest, Tree};

const NAME: &str = "prebuild";
/// The packages whose script started this command.
const RUNNING_VARIABLE: &str = "BEAMTALK_PREBUILDING";

/// A fetched package's script runs in a copy of the package, and `graph` then points at that copy.
pub fn run_all(
    context: &Context,
    workspace: &Workspace,
    graph: &mut Graph,
    members: &[Arc<Project>],
    scope: Scope,
) -> Result<()> {
    let members: Vec<_> = members.iter().map(|member| graph.index_of(member)).collect();
    let wanted: BTreeSet<_> = match scope {
        Scope::Dependencies => {
            graph.closure(members.iter().flat_map(|&at| graph.packages[at].dependencies.clone()))
        }
        Scope::Package => graph.closure(members),
        Scope::Tests => graph.needed_by(&members),
    };
    let root = &workspace.project;
    if let Some(script) = root
        .manifest
        .script(NAME)
        .filter(|_| !root.manifest.is_package && scope != Scope::Dependencies)
    {
        run(context, workspace, root, script, &root.root)?;
    }
    for index in wanted {
        let node = &mut graph.packages[index];
        let project = Arc::clone(&node.project);
        let Some(script) = project.manifest.script(NAME) else { continue };
        let name = project.name();
        let mut entries =
            workspace.members.iter().chain([root]).flat_map(|it| it.manifest.all_dependencies());
        if !node.origin.is_fetched() {
            run(context, workspace, &project, script, &project.root)?;
        } else if entries.any(|entry| entry.name == *name && entry.trust.allows_scripts) {
            ownership::prepare_build_folder(root, &Plan::default())?;
            let key = Digest::of(project.root.as_os_str().as_encoded_bytes());
            let copy = Tree::at(root.layout.prebuilt().join(name.as_str()), key);
            let folder = copy.get_or_fill("a prebuild script", &context.ui, |folder| {
                lib_folder::copy_data(&project, &project.root, folder)?;
                run(context, workspace, &project, script, folder)
            })?;
            let shown_root = workspace.show(&folder);
            node.project = Arc::new(Project { root: folder, shown_root, ..(*project).clone() });
        } else {
            let warning = Diagnostic::warning(format!("the prebuild script of {name} was not run"));
            let help = format!(
                "if you trust it, give {name} `allow-scripts = true` in your own [dependencies]"
            );
            graph.warnings.push(warning.with_help(help).at(script.place.clone()));
        }
    }
    Ok(())
}

fn run(
    context: &Context,
    workspace: &Workspace,
    project: &Project,
    script: &Script,
    folder: &Path,
) -> Result<()> {
    let (environment, name) = (&context.environment, project.name());
    let id = workspace::folder_id(folder);
    if environment.lists(RUNNING_VARIABLE, &id) {
        return Ok(());
    }
    context.ui.status("  Running", format_args!("{NAME} of {name}"));
    let mut command = script::command(context, script, folder, &[]);
    // It may call this tool, which must neither wait for us nor run the script again.
    for (variable, id) in
        [(RUNNING_VARIABLE, id), (HELD_VARIABLE, workspace::folder_id(workspace.root()))]
    {
        let earlier = environment.variable(variable).unwrap_or_default().display();
        command.env(variable, format!("{earlier} {id}"));
    }
    signals::end_with_parent(&mut command).stdin(Stdio::null()).stdout(io::stderr());
    let status = writing_step::run(context, &project.root, || command.status());
    let status = status.cannot("run a script in", folder)?;
    if status.success() {
        return Ok(());
    }
    let problem = Diagnostic::error(format!("the {NAME} script of {name} failed ({status})"));
    Err(problem.with_help("what it printed is above").at(script.place.clone()).into())
}
