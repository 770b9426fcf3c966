//! The folder in which Hex packages are unpacked side by side, and compiled in place.

use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use tempfile::TempDir;

use crate::deps::HexNode;
use crate::deps::sources::hex::Client;
use crate::diagnostics::{IoResult, Result};
use crate::erlang::Term;
use crate::platform::files;
use crate::project::Layout;

pub const FOLDER: &str = "sources";
pub const CONFIG: &str = "rebar.config";

pub struct Sources {
    /// Holds `sources/`.
    pub base: PathBuf,
    /// The modification time of every unpacked file, in whole seconds, as some tools see no finer.
    pub date: SystemTime,
    _staging: Option<TempDir>,
}

impl Sources {
    /// rebar3 reads paths as patterns and hooks paste them into commands, so a project whose path
    /// is not plain is built in a temporary folder.
    pub fn open(layout: &Layout) -> Result<Self> {
        let seconds = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
        let date = SystemTime::UNIX_EPOCH + Duration::from_secs(seconds.saturating_sub(1));
        let base = files::resolve(&layout.hex_build_folder());
        if is_plain(&base) {
            return Ok(Self { base, date, _staging: None });
        }
        let parent = Some(files::resolve(&std::env::temp_dir())).filter(|it| is_plain(it));
        let parent = parent.unwrap_or("/tmp".into());
        let staging = TempDir::with_prefix_in("beamtalk-", &parent).cannot("write in", &parent)?;
        Ok(Self { base: files::resolve(staging.path()), date, _staging: Some(staging) })
    }

    pub fn all(&self) -> PathBuf {
        self.base.join(FOLDER)
    }

    pub fn of(&self, application: &str) -> PathBuf {
        self.all().join(application)
    }

    pub fn rebar3_folder(&self) -> PathBuf {
        self.base.join(".rebar3")
    }

    /// Starts from the tarball, so that nothing which an earlier attempt left is trusted.
    pub fn unpack(&self, client: &Client<'_>, node: &HexNode) -> Result<()> {
        client.unpack(&node.pin, &self.of(&node.application), self.date)
    }
}

/// Makes `_build/dev/native` a rebar3 project of these packages, for tools that look for one.
pub fn write_config<'a>(layout: &Layout, nodes: impl Iterator<Item = &'a HexNode>) -> Result<()> {
    let folders = nodes.map(|node| Term::string(format!("{FOLDER}/{}", node.application)));
    let folders = Term::pair("project_app_dirs", Term::list(folders));
    let text = format!(
        "%% Written by beamtalk.\n{folders}.\n{{deps, []}}.\n\
         {{overrides, [{{override, [{{deps, []}}]}}]}}.\n"
    );
    files::write_if_changed(&layout.hex_build_folder().join(CONFIG), text.as_bytes()).map(drop)
}

fn is_plain(path: &Path) -> bool {
    let bytes = path.as_os_str().as_encoded_bytes();
    bytes.iter().all(|byte| byte.is_ascii_alphanumeric() || b"/._-".contains(byte))
}
