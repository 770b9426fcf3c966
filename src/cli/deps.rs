//! The flags of `beamtalk deps`.

use std::path::PathBuf;
use std::process::ExitCode;

use crate::build;
use crate::deps::change::{self, Addition};
use crate::deps::report::{self, Outline};
use crate::deps::{self, mistyped};
use crate::diagnostics::Result;
use crate::project::manifest::edit::Section;
use crate::project::workspace::Workspace;
use crate::project::{self, Context};

/// Add, show and update dependencies
#[derive(clap::Subcommand)]
#[command(after_help = "Examples:\n  beamtalk deps add yaml\n  beamtalk deps tree")]
pub enum Deps {
    Add(Add),
    /// Remove a dependency from the manifest and the lock
    #[command(after_help = "Example:\n  beamtalk deps remove yaml")]
    Remove {
        /// The package's name
        name: String,
        #[command(flatten)]
        section: SectionFlags,
    },
    /// List every package in the graph, with its version and source
    #[command(after_help = "Example:\n  beamtalk deps list")]
    List,
    /// Show who depends on what
    #[command(after_help = "Example:\n  beamtalk deps tree")]
    Tree,
    /// Show the chains of dependencies that lead to a package
    #[command(after_help = "Example:\n  beamtalk deps why yaml")]
    Why {
        /// The package's name
        name: String,
    },
    /// Bring everything into the cache, so that --offline works
    #[command(after_help = "Example:\n  beamtalk deps fetch --locked")]
    Fetch,
    /// Print a package's hash, for a dependency's `sha256`
    #[command(after_help = "Example:\n  beamtalk deps hash ../utils")]
    Hash {
        /// The package's folder [default: this package]
        path: Option<PathBuf>,
    },
    /// List the packages that have something newer
    #[command(after_help = "Example:\n  beamtalk deps outdated")]
    Outdated,
    /// Move the lock to the newest versions and commits that the manifests allow
    #[command(after_help = "Examples:\n  beamtalk deps update\n  beamtalk deps update yaml")]
    Update {
        /// The packages to move; others move only if they must [default: all]
        #[arg(value_name = "NAME")]
        names: Vec<String>,
    },
}

impl Deps {
    pub fn execute(self, context: &Context) -> Result<ExitCode> {
        let ui = &context.ui;
        let outline = || -> Result<Outline> {
            let workspace = Workspace::current(context)?;
            let graph = deps::resolve(context, &workspace)?;
            ui.report(&graph.warnings);
            Ok(Outline::of(&graph, &workspace))
        };
        match self {
            Self::Add(add) => change::add(context, add.into_addition())?,
            Self::Remove { name, section } => change::remove(context, &name, section.choice())?,
            Self::Update { names } => change::update(context, &names)?,
            Self::List => outline()?.list(ui),
            Self::Tree => outline()?.tree(ui),
            Self::Why { name } => outline()?.why(ui, &name)?,
            Self::Fetch => {
                let graph = deps::fetch(context, &Workspace::current(context)?)?;
                ui.report(&graph.warnings);
                build::fetch_hex_tools(context, &graph)?;
            }
            Self::Hash { path } => {
                let start = match &path {
                    Some(_) => {
                        project::find_root(&context.environment.current_dir, path.as_deref())?
                    }
                    None => context.project_root()?,
                };
                ui.output(project::contents::hash(Workspace::read(context, &start)?.one()?)?);
            }
            Self::Outdated => report::outdated(context, &Workspace::current(context)?)?,
        }
        Ok(ExitCode::SUCCESS)
    }
}

/// Add a dependency, or change where one comes from
#[derive(clap::Args)]
#[command(after_help = "Examples:
  beamtalk deps add yaml
  beamtalk deps add gun --native
  beamtalk deps add utils --path ../utils
  beamtalk deps add json --git https://example.com/json.git --tag v1.0.0")]
pub struct Add {
    /// The package's name
    name: String,
    /// Always refused, with advice on the flag that it needs
    #[arg(hide = true, value_name = "EXTRA", value_parser = refuse_extra_word)]
    _extra: Option<String>,
    /// A version, or a requirement such as "~> 1.2" [default: the newest, and compatible ones]
    #[arg(long, value_name = "REQUIREMENT")]
    version: Option<String>,
    /// Take it from this folder
    #[arg(long, value_name = "DIR", conflicts_with_all = ["git", "native"])]
    path: Option<PathBuf>,
    /// Take it from this git repository
    #[arg(long, value_name = "URL", conflicts_with = "native")]
    git: Option<String>,
    /// Take it from wherever its name is registered
    #[arg(long, conflicts_with_all = ["path", "git", "native"])]
    local: bool,
    /// The tag to take
    #[arg(long, requires = "git", group = "reference")]
    tag: Option<String>,
    /// The branch to follow [default: the repository's own]
    #[arg(long, requires = "git", group = "reference")]
    branch: Option<String>,
    /// The commit to take
    #[arg(long, alias = "commit", requires = "git", group = "reference")]
    rev: Option<String>,
    #[command(flatten)]
    section: SectionFlags,
}

fn refuse_extra_word(typed: &str) -> Result<String, String> {
    Err(mistyped::advice_for_extra_word(typed))
}

impl Add {
    fn into_addition(self) -> Addition {
        let Self { name, version, path, git, local, tag, branch, rev, section, .. } = self;
        let mut references = [("tag", tag), ("branch", branch), ("rev", rev)].into_iter();
        let reference = references.find_map(|(key, value)| Some((key, value?)));
        let section = section.choice().unwrap_or(Section::Dependencies);
        Addition { name, section, version, path, git, is_local: local, reference }
    }
}

#[derive(clap::Args)]
pub struct SectionFlags {
    /// A dependency of the tests alone
    #[arg(long)]
    dev: bool,
    /// An Erlang package from Hex
    #[arg(long, conflicts_with = "dev")]
    native: bool,
}

impl SectionFlags {
    fn choice(&self) -> Option<Section> {
        self.dev.then_some(Section::DevDependencies).or(self.native.then_some(Section::Native))
    }
}
