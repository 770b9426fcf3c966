//! Which of a package's Erlang files are compiled, and for whom.

use std::path::Path;

use crate::build::plan::SourceFile;
use crate::diagnostics::Result;
use crate::language::UnitKind;
use crate::project::{NATIVE_FOLDER, NATIVE_TEST_FOLDER, Project};

const GRAMMARS: [&str; 2] = ["xrl", "yrl"];

pub fn discover(project: &Project, kind: UnitKind) -> Result<Vec<SourceFile>> {
    let found = project.files_in(NATIVE_FOLDER, &["erl", "xrl", "yrl"])?;
    // Other tools leave the Erlang that they make of a grammar beside it.
    let is_generated = |path: &str| {
        let stem = path.strip_suffix("erl");
        stem.is_some_and(|stem| GRAMMARS.iter().any(|end| found.contains(&format!("{stem}{end}"))))
    };
    let paths = found.iter().filter(|path| !is_generated(path) && !path.contains("_SUITE_data/"));
    let files = paths.map(|path| {
        let path = path.clone();
        let module = Path::new(&path).file_stem().unwrap_or_default().to_string_lossy().into();
        SourceFile { location: project.root.join(&path), shown: project.show(&path), module, path }
    });
    Ok(files.filter(|file| is_test(file) == (kind == UnitKind::Tests)).collect())
}

pub fn is_test(file: &SourceFile) -> bool {
    Path::new(&file.path).starts_with(NATIVE_TEST_FOLDER)
}
