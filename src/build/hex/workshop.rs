//! The folder in which rebar3 compiles Hex packages as one project, with nothing to fetch.

use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::rebar3;
use crate::beam::{Erlang, Term};
use crate::context::Context;
use crate::deps::{Graph, HexNode, reach};
use crate::error::{Error, IoResult, Result};
use crate::files;
use crate::hex::Client;
use crate::project::Layout;

pub const SOURCES: &str = "sources";
pub const CONFIG: &str = "rebar.config";
const PLUGINS: &str = "_checkouts";

/// `{plugins, default}` is the key that rebar3 really reads.
pub const RECIPE: &str = "\
{deps, []}.
{erl_opts, [debug_info, deterministic]}.
{overrides, [
    {override, [{deps, []}, {{plugins, default}, []}]},
    {add, [{erl_opts, [deterministic]}]},
    {del, [{erl_opts, [warnings_as_errors]}]}
]}.
";

pub struct Workshop {
    folder: PathBuf,
    layout: Layout,
    staging: Option<TempDir>,
}

impl Workshop {
    /// rebar3 reads paths as patterns and hooks paste them into commands, so a project whose path
    /// is not plain is built in a temporary folder.
    pub fn open(layout: &Layout) -> Result<Self> {
        let (folder, layout) = (files::resolve(&layout.hex_workshop()), layout.clone());
        if is_plain(&folder) {
            return Ok(Self { folder, layout, staging: None });
        }
        let base = Some(files::resolve(&std::env::temp_dir())).filter(|base| is_plain(base));
        let base = base.unwrap_or("/tmp".into());
        let staging = TempDir::with_prefix_in("beamtalk-", &base).cannot("write in", &base)?;
        Ok(Self { folder: files::resolve(staging.path()), layout, staging: Some(staging) })
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn sources(&self, application: &str) -> PathBuf {
        self.folder.join(SOURCES).join(application)
    }

    pub fn output(&self, application: &str) -> PathBuf {
        self.folder.join("default/lib").join(application)
    }

    /// Compiles `missing`, against the `present` ones that are installed already.
    pub fn compile(
        &self,
        context: &Context,
        erlang: &Erlang,
        graph: &Graph,
        missing: &[&HexNode],
        present: &[&HexNode],
    ) -> Result<()> {
        let client = Client::new(context)?;
        let plugins = missing.iter().flat_map(|node| node.plugins.clone());
        let plugins = reach(plugins, |index| graph.hex[index].dependencies.clone());
        let plugins: Vec<_> = plugins.into_iter().map(|index| &graph.hex[index]).collect();
        for HexNode { pin, .. } in missing {
            context.ui.status("  Compiling", format_args!("{pin} with rebar3"));
        }
        // Each attempt starts from the tarballs, so nothing that a failed one left is trusted.
        let prepare = || {
            for stale in [PLUGINS, "default/plugins", "default/checkouts", "rebar.lock"] {
                files::remove(&self.folder.join(stale))?;
            }
            for HexNode { pin, application, .. } in missing {
                files::remove(&self.layout.hex_application(application))?;
                files::remove(&self.output(application))?;
                client.unpack(pin, &self.sources(application))?;
            }
            for HexNode { pin, application, .. } in &plugins {
                client.unpack(pin, &self.folder.join(PLUGINS).join(application))?;
            }
            for HexNode { application, .. } in present.iter().filter(|_| self.staging.is_some()) {
                files::ensure_link(
                    &self.output(application),
                    &self.layout.hex_application(application),
                )?;
            }
            write_config(&self.folder, missing, &plugins)?;
            write_config(&self.layout.hex_workshop(), missing, &plugins)
        };
        let Some(output) = rebar3::compile(context, erlang, &self.folder, prepare)? else {
            return Ok(());
        };
        let own_folder = format!("{}/", self.folder.display());
        Err(explain(missing, &output.replace(&own_folder, "")))
    }
}

pub fn write_config(folder: &Path, packages: &[&HexNode], plugins: &[&HexNode]) -> Result<()> {
    let sources =
        packages.iter().map(|node| Term::string(format!("{SOURCES}/{}", node.application)));
    let sources = Term::pair("project_app_dirs", Term::list(sources));
    let plugins = Term::list(plugins.iter().map(|node| Term::atom(&node.application)));
    let text = format!("%% Written by beamtalk.\n{sources}.\n{{plugins, {plugins}}}.\n{RECIPE}");
    files::write_if_changed(&folder.join(CONFIG), text.as_bytes()).map(drop)
}

fn is_plain(path: &Path) -> bool {
    let bytes = path.as_os_str().as_encoded_bytes();
    bytes.iter().all(|byte| byte.is_ascii_alphanumeric() || b"/._-".contains(byte))
}

fn explain(packages: &[&HexNode], output: &str) -> Error {
    const MAX_LINES: usize = 60;
    let lines: Vec<&str> = output.lines().filter(|line| !line.trim().is_empty()).collect();
    let culprit = lines.iter().rev().find_map(|line| {
        packages.iter().find(|HexNode { application, .. }| {
            line.contains(&format!("{SOURCES}/{application}/"))
                || line.ends_with(&format!("Compiling {application}"))
        })
    });
    let names: Vec<_> =
        culprit.map_or(packages, std::slice::from_ref).iter().map(|n| n.pin.to_string()).collect();
    let marked = lines[lines.len().saturating_sub(MAX_LINES)..]
        .iter()
        .map(|line| format!("\n  rebar3: {line}"));
    let lacks_tool = lines.iter().any(|line| {
        line.ends_with("not found") && ["cc", "c++", "make"].iter().any(|tool| line.contains(tool))
    });
    let help = match lacks_tool {
        true => "it builds C code: install a C compiler and make, such as apt's build-essential",
        false => "those lines are rebar3's; another version of the package may suit this Erlang",
    };
    let (names, marked) = (names.join(", "), marked.collect::<String>());
    Error::new(format!("rebar3 could not compile the Hex package {names}{marked}")).with_help(help)
}
