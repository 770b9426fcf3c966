//! `beamtalk publish`: tags the package's repository, then adds the release to the index.
//!
//! Each step that is already done is skipped, so running it again finishes the job.

use std::path::Path;

use super::archive;
use super::index::{Index, NewRelease};
use crate::deps::Registry;
use crate::deps::sources::git::Git;
use crate::diagnostics::{Diagnostic, Error, Result};
use crate::project::manifest::Wanted;
use crate::project::workspace::Workspace;
use crate::project::{Context, GitUrl, Project};

/// A folder in a git work tree.
pub struct Repository<'a> {
    pub context: &'a Context,
    pub folder: &'a Path,
    /// Arguments that go before each command.
    pub settings: &'a [String],
}

impl Repository<'_> {
    pub fn git(&self, arguments: &[&str]) -> Result<String> {
        let git = Git::in_folder(&self.context.environment, self.folder)?;
        let git = git.prompting(std::io::IsTerminal::is_terminal(&std::io::stdin()));
        git.args(self.settings)
            .args(arguments)
            .run()
            .map_err(|cause| Error::new(format!("`git {}` failed:\n{cause}", arguments[0])))
    }
}

pub fn publish(context: &Context, is_dry_run: bool) -> Result<()> {
    let workspace = Workspace::current(context)?;
    let (ui, project) = (&context.ui, workspace.one()?);
    let (name, version) = (project.name(), &project.manifest.package.version);
    check_manifest(context, project)?;
    if context.offline {
        return Err(Error::new("publishing needs the network").with_help("drop --offline"));
    }
    let repository = Repository { context, folder: &project.root, settings: &[] };
    let (head, origin) = check_repository(&repository)?;
    let new_release = NewRelease { project, url: origin.to_string(), tag: format!("v{version}") };
    let identity = ["user.name", "user.email"].map(|key| {
        repository.git(&["config", key]).map(|value| ["-c".to_owned(), format!("{key}={value}")])
    });
    let identity: Vec<_> = identity.into_iter().flatten().flatten().collect();
    let index = Index::open(context, &Registry::of(context, &workspace)?, &identity)?;
    index.check_unused(&new_release)?;
    let (is_tagged, is_pushed) = check_tag(&repository, &new_release.tag, &head)?;
    archive::verify_only(context, &workspace, project)?;

    let tag = &new_release.tag;
    if is_dry_run {
        ui.status("Would push", format_args!("the tag {tag} to {origin}"));
        ui.status("Would add", format_args!("{name} {version} to {index}"));
        return Ok(());
    }
    let again = "mend that, and run `beamtalk publish` again: it finishes the job";
    if !is_pushed {
        if !is_tagged {
            let message = format!("{name} {version}");
            repository
                .git(&["tag", "--annotate", "--message", &message, tag])
                .map_err(|it| it.with_help(again))?;
        }
        ui.status("Pushing", format_args!("the tag {tag} to {origin}"));
        let push = ["push", "--quiet", "origin", &format!("refs/tags/{tag}")];
        repository.git(&push).map_err(|error| error.with_help(again))?;
    }
    index.add(&new_release).map_err(|error| error.with_help(again))?;
    ui.status("Published", format_args!("{name} {version} to {index}"));
    Ok(())
}

fn check_manifest(context: &Context, project: &Project) -> Result<()> {
    let (package, dependencies) = (&project.manifest.package, &project.manifest.dependencies);
    let unreachable = dependencies.iter().filter_map(|dependency| {
        let kind = match dependency.wanted {
            Wanted::Path(_) => "path",
            Wanted::Local => "local",
            _ => return None,
        };
        let message =
            format!("{} is a {kind} dependency, which others cannot fetch", dependency.name);
        let help = "depend on a version or a git URL; [patch] can still point at your folder";
        Some(Diagnostic::error(message).with_help(help).at(dependency.place.clone()))
    });
    let unreachable: Vec<_> = unreachable.collect();
    if !unreachable.is_empty() {
        return Err(unreachable.into());
    }
    for (is_there, what, key) in [
        (package.description.is_some(), "description", "description"),
        (package.has_licence, "licence", "licences"),
    ] {
        if !is_there {
            context
                .ui
                .warn(format!("the package has no {what}"), format!("add `{key}` to [package]"));
        }
    }
    Ok(())
}

/// Returns the commit to publish, and where others will find it.
fn check_repository(repository: &Repository<'_>) -> Result<(String, GitUrl)> {
    let head = repository.git(&["rev-parse", "--verify", "HEAD"]).map_err(|_| {
        Error::new("the package is not in a git repository that has a commit")
            .with_help("run `git init`, and commit its files")
    })?;
    let changes = repository.git(&[
        "--no-optional-locks",
        "status",
        "--porcelain",
        "--untracked-files=normal",
    ])?;
    if !changes.is_empty() {
        let some: Vec<_> = changes.lines().take(10).collect();
        return Err(Error::new(format!("the working tree is not clean:\n{}", some.join("\n")))
            .with_help("commit those uncommitted changes, or ignore the files"));
    }
    let origin = repository.git(&["config", "remote.origin.url"]).map_err(|_| {
        Error::new("the repository has no remote named origin")
            .with_help("run `git remote add origin URL`, with a URL that your users can fetch")
    })?;
    let top = repository.git(&["rev-parse", "--show-toplevel"])?;
    Ok((head, GitUrl::parse(&origin)?.relative_to_folder(Path::new(&top)).absolute()))
}

/// Whether the tag is here, and on `origin`. In either place it must name `head`.
fn check_tag(repository: &Repository<'_>, tag: &str, head: &str) -> Result<(bool, bool)> {
    let name = format!("refs/tags/{tag}");
    let here =
        repository.git(&["rev-parse", "--verify", "--quiet", &format!("{name}^{{commit}}")]).ok();
    let listing = repository.git(&["ls-remote", "origin", &name, &format!("{name}^{{}}")]);
    let listing =
        listing.map_err(|error| error.with_help("check origin's URL, and your access to it"))?;
    // The commit of an annotated tag follows the tag itself.
    let there = listing.lines().last().and_then(|line| line.split('\t').next());
    for (commit, place) in [(here.as_deref(), "in this repository"), (there, "on origin")] {
        if commit.is_some_and(|commit| commit != head) {
            return Err(Error::new(format!(
                "the tag {tag} already exists {place}, at another commit"
            ))
            .with_help("choose a new version with `beamtalk version bump patch`, and commit it"));
        }
    }
    Ok((here.is_some(), there.is_some()))
}
