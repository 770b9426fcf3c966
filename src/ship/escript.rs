//! One file that runs wherever Erlang is. Its main module is `beamtalk_escript`.

use std::fs;
use std::io::{self, Cursor, Write};
use std::path::{Path, PathBuf};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::application_files;
use crate::build::Built;
use crate::diagnostics::{IoResult, Result};
use crate::erlang::Term;
use crate::platform::files;
use crate::project::{Context, Entry};
use crate::run;

const HEADER: &str = "#!/usr/bin/env escript\n%% Made by beamtalk.\n\
                      %%! -escript main beamtalk_escript +fnu -env ERL_CRASH_DUMP_SECONDS 0 \
                      -noinput -run code del_path .\n";

/// With no `entry`, it runs the application as a service.
pub fn write(context: &Context, built: &Built, entry: Option<&Entry>, output: &Path) -> Result<()> {
    entry.into_iter().try_for_each(|entry| built.check_entry(entry))?;
    let lib = built.project.layout.lib();
    let folders = fs::read_dir(&lib).and_then(Iterator::collect::<io::Result<Vec<_>>>);
    let mut names: Vec<PathBuf> =
        folders.cannot("read", &lib)?.iter().map(|it| it.file_name().into()).collect();
    names.sort();
    let (mut contents, mut executables) = (Vec::new(), Vec::new());
    for name in &names {
        for path in application_files(&lib.join(name))?.iter().map(|path| name.join(path)) {
            let (location, path) = (lib.join(&path), path.to_string_lossy().into_owned());
            if path.contains("/priv/") && files::is_executable(&location) {
                executables.push(Term::string(&path));
            }
            contents.push((path, fs::read(&location).cannot("read", &location)?));
        }
    }
    let with_data = names.iter().filter(|name| lib.join(name).join("priv").is_dir());
    let mut plan = run::plan(&built.project, entry);
    plan.extend([
        ("applications", Term::list(built.applications.iter().map(Term::atom))),
        ("with_data", Term::list(with_data.map(|name| Term::atom(name.to_string_lossy())))),
        ("executables", Term::List(executables)),
    ]);
    contents.push(("plan".to_owned(), Term::map(plan).encode()));
    let archive = zip(&contents).cannot("write", output)?;
    let is_device = output.exists() && !output.is_file();
    let write = if is_device { files::write_users_file } else { files::write_executable };
    let real = if is_device { output.to_owned() } else { files::resolve(output) };
    write(&real, &[HEADER.as_bytes(), &archive].concat())?;
    context.ui.status("Created", built.project.show(output));
    Ok(())
}

/// Every entry has one date, so that one build gives one file.
fn zip(contents: &[(String, Vec<u8>)]) -> io::Result<Vec<u8>> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::DEFAULT.compression_method(CompressionMethod::Deflated);
    for (path, bytes) in contents {
        archive.start_file(path, options)?;
        archive.write_all(bytes)?;
    }
    Ok(archive.finish()?.into_inner())
}
