//! The pipeline driver: `plan` the files, find the stale ones in `freshness`, `report` what is
//! wrong, compile the `runtime`, `foreign` packages and `native` code, and write the `output`.
//!
//! Freshness is by content, in two steps. A file skips the front end while its source, what it
//! uses from other files, the options, the tool and OTP are unchanged and its outputs are intact.
//! Otherwise the front end runs, and the Core Erlang that it makes is the key to the `.beam`, in
//! `_build` and then in the store. Only Core that was never compiled starts a VM.

mod builder;
mod built;
mod check;
mod erlang_calls;
mod foreign;
mod freshness;
mod front_end;
mod lint;
mod native;
mod output;
mod plan;
mod report;
mod runtime;
mod type_coverage;

use std::path::{Path, PathBuf};
use std::slice;
use std::sync::Arc;

use crate::deps::{self, Graph};
use crate::diagnostics::Result;
use crate::language::Program;
use crate::project::workspace::{Members, Workspace};
use crate::project::{Context, Project, manifest};
use builder::Builder;
use plan::{Plan, prebuild, writing_step};
use runtime::Runtime;

pub use built::Built;
pub use check::{check, check_policy};
pub use erlang_calls::{Catalog, read_for_session};
pub use foreign::{Rebar3Search, bundled_rebar3, fetch_tools as fetch_hex_tools, rebar3_advice};
pub use front_end::{FrontEnd, locate, on_deep_stack};
pub use lint::{LintFormat, LintRequest, lint};
pub use output::app_file::AppFile;
pub use plan::loose::Loose;
pub use plan::subject::Subject;
pub use plan::writing_step::WATCHER_VARIABLE;
pub use report::Warnings;
pub use runtime::stdlib_defines;
pub use type_coverage::{ClassCoverage, type_coverage};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Scope {
    /// What the package needs, and not the package.
    Dependencies,
    #[default]
    Package,
    /// The package, `test/` and the dev-dependencies.
    Tests,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Request {
    pub scope: Scope,
    /// Trust neither `_build` nor the store for the package's own files.
    pub force: bool,
    pub warnings: Warnings,
    /// Say where the time went.
    pub timings: bool,
    /// The folder in `_build`, if it is not `dev`.
    pub profile: Option<&'static str>,
}

/// Brings the `_build` of each selected member of the workspace at `start` up to date.
pub fn build_all(context: &Context, start: &Path, request: &Request) -> Result<()> {
    let front_end = FrontEnd::new(&context.environment)?;
    let is_partial = request.scope == Scope::Dependencies;
    let wanted = if is_partial { Members::Present } else { Members::All };
    let workspace = Workspace::open_with(context, start, wanted)?;
    let mut builder = Builder::new(context, &front_end, request)?;
    let members = workspace.selected();
    let graph = builder.prepare(&workspace, members)?;
    let graphs: Vec<_> = members.iter().map(|member| graph.of_member(member)).collect();
    gather_errors(builder.build_each(&graphs).into_iter())?;
    if is_partial && let Some(rest) = graph.of_absent_packages(&workspace) {
        builder.build(&rest)?;
    }
    builder.report_timings();
    Ok(())
}

/// Builds one member, to run or to ship.
pub fn build(
    context: &Context,
    workspace: &Workspace,
    member: &Arc<Project>,
    request: &Request,
) -> Result<Built> {
    let front_end = FrontEnd::new(&context.environment)?;
    let mut builder = Builder::new(context, &front_end, request)?;
    let graph = builder.prepare(workspace, slice::from_ref(member))?;
    let built = builder.build(&graph.of_member(member))?;
    builder.report_timings();
    Ok(Built { locks: Some(workspace.locks.clone()), ..built })
}

/// Builds the copy of `member` that is in `folder`, with its real dependencies. It writes no lock.
pub fn build_copy(
    context: &Context,
    workspace: &Workspace,
    member: &Arc<Project>,
    folder: &Path,
) -> Result<()> {
    let mut graph = deps::resolve_without_writing(context, workspace)?;
    for node in graph.packages.iter_mut().filter(|node| !node.origin.is_fetched()) {
        if let Ok(inside) = node.project.root.strip_prefix(&member.root) {
            let root = folder.join(inside).components().collect::<PathBuf>();
            if root.join(manifest::FILE_NAME).is_file() {
                node.project = Arc::new(Project::load(&root, node.project.shown_root.clone())?);
            }
        }
    }
    prebuild::run_all(context, workspace, &mut graph, slice::from_ref(member), Scope::Package)?;
    let (front_end, request) = (FrontEnd::new(&context.environment)?, Request::default());
    Builder::new(context, &front_end, &request)?.build(&graph.of_member(member)).map(drop)
}

/// Builds a package that needs no other, and whose manifest is on no disk.
pub fn build_alone(context: &Context, project: Project, request: &Request) -> Result<Built> {
    let front_end = FrontEnd::new(&context.environment)?;
    Builder::new(context, &front_end, request)?.build(&Graph::alone(project))
}

/// Compiles files that belong to no package into `build/` beside them.
pub fn build_loose(context: &Context, loose: &Loose, request: &Request) -> Result<()> {
    let _cache = context.store()?.hold(&context.ui);
    let front_end = FrontEnd::new(&context.environment)?;
    Builder::new(context, &front_end, request)?.build_loose(loose)
}

/// The interfaces of the graph's root package and of all that it needs, with the root's unit.
/// Nothing is checked, so the package need not build.
pub fn index(context: &Context, graph: &Graph) -> Result<(Program, usize)> {
    let front_end = FrontEnd::new(&context.environment)?;
    let (plan, runtime) =
        (Plan::for_package(graph, Scope::Package)?, Runtime::load(context, &front_end)?);
    Ok((freshness::indexing::index_only(&plan, &runtime), plan.root.unwrap_or_default()))
}

/// The workspace's graph, once the scripts of `members` and of what they need have run.
fn prepare(
    context: &Context,
    workspace: &Workspace,
    members: &[Arc<Project>],
    scope: Scope,
) -> Result<Graph> {
    let mut graph = writing_step::run(context, Path::new(deps::LOCKFILE), || match scope {
        Scope::Dependencies => deps::resolve_what_is_there(context, workspace),
        _ => deps::resolve(context, workspace),
    })?;
    if members.is_empty() && scope != Scope::Dependencies {
        context.ui.warn("this workspace has no members", "list their folders in `members`");
    }
    prebuild::run_all(context, workspace, &mut graph, members, scope)?;
    Ok(graph)
}

/// Goes on after a failure, so that all the errors are reported together.
fn gather_errors(outcomes: impl Iterator<Item = Result<()>>) -> Result<()> {
    let errors: Vec<_> = outcomes.filter_map(Result::err).collect();
    match errors.is_empty() {
        true => Ok(()),
        false => Err(Vec::from_iter(errors.into_iter().flat_map(|error| error.diagnostics)).into()),
    }
}
