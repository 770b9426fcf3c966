//! Writes out the files of a commit. The user's git settings do not affect them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::database::Database;
use super::error::{GitError, LfsFault, Result};
use super::lfs::{Downloads, Pointer};
use crate::diagnostics::IoResult;
use crate::platform::metadata::path_from_bytes;
use crate::project::Commit;
use crate::store::StoreError;

/// These override the user's settings for what git-lfs fetches and where it keeps it.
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
        let paths = listing.split(|&byte| byte == 0).map(path_from_bytes);
        let paths = paths.filter(|path| downloads.contain(path));
        let pointers = Vec::from_iter(paths.flat_map(|path| Pointer::read(self.folder.join(path))));
        let repository = self.database.repository();
        let mut missing: Vec<_> = pointers.iter().collect();
        missing.retain(|pointer| !pointer.is_stored_in(&repository));
        if let Some(first) = missing.first() {
            let complaint = self.fetch_objects(first, [include, exclude], may_prompt)?;
            if let Some(pointer) = missing.iter().find(|it| !it.is_stored_in(&repository)) {
                return Err(self.lacks(pointer, LfsFault::Fetch { complaint }));
            }
        }
        let replace = |it: &Pointer| it.replace_from(&repository).cannot("write", &it.path);
        Ok(pointers.iter().try_for_each(replace).map_err(StoreError::Unwritable)?)
    }

    /// Returns git-lfs's error text, which may be about files that are not needed.
    fn fetch_objects(
        &self,
        missing: &Pointer,
        [include, exclude]: [&str; 2],
        may_prompt: bool,
    ) -> Result<String> {
        let Database { context, url, .. } = self.database;
        if context.offline {
            return Err(self.lacks(missing, LfsFault::Offline));
        }
        let lfs = || -> Result<_> {
            let git = self.database.users_git_at(&self.database.repository())?;
            // It reads `.lfsconfig` in the work tree.
            let git = git.work_tree(self.folder);
            let remote = format!("remote.origin.url={}", url.address());
            Ok(git.prompting(may_prompt).settings(&LFS_SETTINGS).settings(&[&remote]).args(["lfs"]))
        };
        if lfs()?.args(["version"]).run().is_err() {
            return Err(self.lacks(missing, LfsFault::NotInstalled));
        }
        context.ui.status("  Fetching", format_args!("the Git LFS files of {url}"));
        let fetch = lfs()?.args(["fetch", "--include", include, "--exclude", exclude]);
        Ok(fetch.args(["origin", self.commit.as_str()]).run().err().unwrap_or_default())
    }

    fn lacks(&self, pointer: &Pointer, fault: LfsFault) -> GitError {
        let path = pointer.path.strip_prefix(self.folder).unwrap_or(&pointer.path).to_owned();
        GitError::Lfs { url: self.database.url.clone(), path, fault }
    }

    /// The settings in a file of the commit, such as `.gitmodules`.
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
        git.args(arguments)
            .run_for_bytes()
            .map_err(|complaint| GitError::Checkout { url: self.database.url.clone(), complaint })
    }
}
