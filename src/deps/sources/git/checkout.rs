//! Writes out the files of a commit. Only the commit decides what they hold.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::database::Database;
use super::lfs::{Downloads, Pointer};
use crate::diagnostics::{Error, IoResult, Result};
use crate::erlang::install_advice;
use crate::project::Commit;

/// What is fetched, and where it is kept, is not left to the user's settings.
const LFS_SETTINGS: [&str; 2] = ["lfs.storage=lfs", "lfs.fetchRecentAlways=false"];

/// Use it under the database's lock.
pub struct Checkout<'a> {
    database: &'a Database<'a>,
    commit: &'a Commit,
    folder: &'a Path,
    /// Holds git's index.
    scratch: TempDir,
}

pub struct Submodule {
    pub path: PathBuf,
    pub url: String,
    pub commit: Commit,
}

impl<'a> Checkout<'a> {
    /// Fills the empty `folder`. Files that are in Git LFS are still pointers.
    pub fn write(database: &'a Database<'a>, commit: &'a Commit, folder: &'a Path) -> Result<Self> {
        let checkout = Self { database, commit, folder, scratch: database.scratch()? };
        checkout.git(&[
            "read-tree",
            "--reset",
            "-u",
            "--no-recurse-submodules",
            commit.as_str(),
        ])?;
        Ok(checkout)
    }

    pub fn submodules(&self) -> Result<Vec<Submodule>> {
        let settings = self.settings_in(".gitmodules")?;
        if settings.is_empty() {
            return Ok(Vec::new());
        }
        let tree = self.git(&["ls-tree", "-r", "-z", "--full-tree", self.commit.as_str()])?;
        let tree = String::from_utf8_lossy(&tree);
        let submodules = tree.split('\0').filter_map(|entry| {
            let (hash, path) = entry.strip_prefix("160000 commit ")?.split_once('\t')?;
            let mut with_path = settings.iter().filter(|(_, value)| *value == path);
            let name = with_path.find_map(|(key, _)| key.strip_suffix(".path"))?;
            let setting = |key: &str| settings.get(&format!("{name}.{key}")).map(String::as_str);
            let (url, commit) = (setting("url")?.to_owned(), Commit::parse(hash)?);
            let submodule = Submodule { path: path.into(), url, commit };
            (setting("update") != Some("none")).then_some(submodule)
        });
        Ok(submodules.collect())
    }

    /// Puts each file that is in Git LFS in the place of its pointer.
    pub fn replace_pointers(&self, may_prompt: bool) -> Result<()> {
        let settings = self.settings_in(".lfsconfig")?;
        let [include, exclude] = ["lfs.fetchinclude", "lfs.fetchexclude"]
            .map(|key| settings.get(key).map_or("", String::as_str));
        let downloads = Downloads::new(include, exclude);
        let listing = self.git(&["ls-files", "-z", ":(top,attr:filter=lfs)"])?;
        let paths = listing.split(|&byte| byte == 0).map(|it| Path::new(OsStr::from_bytes(it)));
        let paths = paths.filter(|path| downloads.contain(path));
        let pointers = Vec::from_iter(paths.flat_map(|path| Pointer::read(self.folder.join(path))));
        let repository = self.database.repository();
        let mut missing: Vec<_> = pointers.iter().collect();
        missing.retain(|pointer| !pointer.is_stored_in(&repository));
        if let Some(first) = missing.first() {
            let complaint = self.fetch_objects(first, [include, exclude], may_prompt)?;
            if let Some(pointer) = missing.iter().find(|it| !it.is_stored_in(&repository)) {
                return Err(self
                    .lacks(pointer, &format!("it could not be fetched\n{complaint}"))
                    .with_help("check your access, and that its authors ran `git lfs push`"));
            }
        }
        pointers.iter().try_for_each(|it| it.replace_from(&repository).cannot("write", &it.path))
    }

    /// Answers git-lfs's complaint, which may be about files that are not needed.
    fn fetch_objects(
        &self,
        missing: &Pointer,
        [include, exclude]: [&str; 2],
        may_prompt: bool,
    ) -> Result<String> {
        let Database { context, url, .. } = self.database;
        if context.offline {
            return Err(self.lacks(missing, "the cache lacks it").with_help(
                "--offline forbids fetching it: run `beamtalk deps fetch` online first",
            ));
        }
        let lfs = || -> Result<_> {
            let git = self.database.users_git_at(&self.database.repository())?;
            // It reads `.lfsconfig` in the work tree.
            let git = git.work_tree(self.folder);
            let remote = format!("remote.origin.url={}", url.address());
            Ok(git.prompting(may_prompt).settings(&LFS_SETTINGS).settings(&[&remote]).args(["lfs"]))
        };
        if lfs()?.args(["version"]).run().is_err() {
            return Err(self
                .lacks(missing, "git-lfs is not installed")
                .with_help(format!("install it with {}", install_advice("git-lfs"))));
        }
        context.ui.status("  Fetching", format_args!("the Git LFS files of {url}"));
        let fetch = lfs()?.args(["fetch", "--include", include, "--exclude", exclude]);
        Ok(fetch.args(["origin", self.commit.as_str()]).run().err().unwrap_or_default())
    }

    fn lacks(&self, pointer: &Pointer, reason: &str) -> Error {
        let path = pointer.path.strip_prefix(self.folder).unwrap_or(&pointer.path).display();
        Error::new(format!("{} keeps {path} in Git LFS, and {reason}", self.database.url))
    }

    /// Those in a file of the commit that has git's syntax for settings.
    fn settings_in(&self, file: &str) -> Result<BTreeMap<String, String>> {
        if !self.folder.join(file).symlink_metadata().is_ok_and(|it| it.is_file()) {
            return Ok(BTreeMap::new());
        }
        let blob = format!("{}:{file}", self.commit.as_str());
        let listing =
            self.git(&["config", "--no-includes", "--blob", &blob, "--null", "--list"])?;
        let listing = String::from_utf8_lossy(&listing);
        let settings = listing.split('\0').filter_map(|setting| setting.split_once('\n'));
        Ok(settings.map(|(key, value)| (key.to_owned(), value.to_owned())).collect())
    }

    fn git(&self, arguments: &[&str]) -> Result<Vec<u8>> {
        let git = self.database.git()?.env("GIT_INDEX_FILE", self.scratch.path().join("index"));
        let git = git.work_tree(self.folder);
        git.args(arguments).run_for_bytes().map_err(|cause| {
            Error::new(format!("could not check out {}: {cause}", self.database.url))
                .with_help("check for free space in BEAMTALK_HOME, and try again")
        })
    }
}
