//! Shows the package in `_build/dev/lib` as OTP expects it.

use std::path::Path;

use super::runtime::APPLICATIONS;
use crate::error::Result;
use crate::files;

use crate::project::Project;

/// The links are relative, so they survive a rename of the project's folder.
pub fn link(project: &Project) -> Result<()> {
    let lib = project.layout.lib();
    let name = project.manifest.package.name.as_str();
    let applications = APPLICATIONS.into_iter().chain([name]).map(|name| lib.join(name));
    files::remove_all_but(&lib, &applications.collect())?;

    files::ensure_link(&lib.join(name).join("ebin"), Path::new("../../ebin"))?;
    let priv_link = lib.join(name).join("priv");
    if project.root.join("priv").is_dir() {
        files::ensure_link(&priv_link, Path::new("../../../../priv"))
    } else {
        files::remove(&priv_link)
    }
}
