//! `--build-script`: runs `build.bt`, whose output is the root manifest.

use std::io::{Read, Seek};
use std::path::PathBuf;
use std::process::Stdio;
use std::sync::Arc;

use super::program;
use super::vm::{Ending, Launch};
use crate::build::{self, Request};
use crate::diagnostics::{Error, IoResult, Result, Source};
use crate::platform::files;
use crate::project::{self, BUILD_SCRIPT, Context, Entry, Project, workspace};

const MANIFEST: &str = "[package]\nname = 'build_script'\nversion = '0.0.0'\n\
                        [sources]\ninclude = ['build.bt']\nexclude = ['native']\n";
const SELECTORS: [&str; 3] = ["run", "main", "main:"];

/// The root's folder, and its manifest.
pub fn build_script(context: &Context) -> Result<(PathBuf, Arc<Source>)> {
    let current_dir = &context.environment.current_dir;
    let start = files::resolve(&current_dir.join(context.package.clone().unwrap_or_default()));
    let root = start.ancestors().find(|it| it.join(BUILD_SCRIPT).is_file()).ok_or_else(|| {
        Error::new(format!("there is no {BUILD_SCRIPT} in {} or above it", start.display()))
            .with_help("write one whose `class run` prints the manifest, or drop --build-script")
    })?;
    let shown_root = project::shown_root(root, current_dir);
    let mut project = Project::new(root, shown_root, vec![Source::new(BUILD_SCRIPT, MANIFEST)])?;
    project.layout = project.layout.with_profile("script");
    let shown = project.show(BUILD_SCRIPT);

    let locks =
        workspace::lock(context, root)?.into_iter().chain(context.store()?.hold(&context.ui));
    let locks = Arc::new(locks.collect());
    let mut built = build::build_alone(context, project, &Request::default())?;
    built.locks = Some(locks);
    let class = built.classes().next().unwrap_or("Build").to_owned();
    let mut entries =
        SELECTORS.iter().flat_map(|selector| Entry::new(&class, selector, Vec::new()));
    let entry = entries.find(|entry| built.check_entry(entry).is_ok()).ok_or_else(|| {
        Error::new(format!("{shown} has no class with a class method `run`"))
            .with_help("write `Object subclass: Build` and a `class run` that prints the manifest")
    })?;

    let mut launch = Launch::new(&mut built);
    let output = tempfile::tempfile_in(built.project.layout.build());
    let mut output = output.cannot("keep the output of", shown.as_ref())?;
    let stdout = output.try_clone().cannot("keep the output of", shown.as_ref())?;
    launch.command.current_dir(root).stdin(Stdio::null()).stdout(stdout);
    if !matches!(program::follow(context, &built.project, launch, Some(entry))?, Ending::Exited(0))
    {
        return Err(Error::new(format!("{shown} failed, so there is no manifest"))
            .with_help("fix what it reported above"));
    }
    let mut bytes = Vec::new();
    output
        .rewind()
        .and_then(|()| output.read_to_end(&mut bytes))
        .cannot("read the output of", shown.as_ref())?;
    Ok((root.to_owned(), Source::decode(&format!("the output of {shown}"), &bytes)?))
}
