//! The packages that share one lockfile, opened for one command.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::context::Context;
use crate::error::Result;
use crate::files::Lock;
use crate::project::{self, Project};

/// Other commands on these packages, and `cache clean`, wait until it is dropped.
pub struct Workspace {
    pub project: Arc<Project>,
    pub locks: Arc<Locks>,
}

/// On the packages, and on the cache.
pub type Locks = (Lock, Option<Lock>);

impl Workspace {
    /// The one that the command is about.
    pub fn current(context: &Context) -> Result<Self> {
        Self::open(context, &context.project_root()?)
    }

    pub fn open(context: &Context, root: &Path) -> Result<Self> {
        // Manifests are read under the lock, since the command that holds it may be editing one.
        let locks = (project::lock(root, &context.ui)?, context.store()?.hold(&context.ui));
        crate::files::remove_scratch(root);
        let shown_root = project::shown_root(root, &context.environment.current_dir);
        Ok(Self { project: Arc::new(Project::load(root, shown_root)?), locks: Arc::new(locks) })
    }

    pub fn root(&self) -> &Path {
        &self.project.root
    }

    /// A folder as messages show it.
    pub fn show(&self, folder: &Path) -> PathBuf {
        self.project.shown_root.join(crate::files::relative(folder, self.root()))
    }
}
