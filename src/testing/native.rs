//! The Erlang side of a test run: EUnit's modules and Common Test's suites.

use std::fs;
use std::path::{Path, PathBuf};

use super::selection::Selection;
use crate::build::Built;
use crate::diagnostics::{Error, Result};
use crate::erlang::{Erlang, Term, install_advice};
use crate::project::{Context, NATIVE_FOLDER, NATIVE_TEST_FOLDER, Project, contents};
use crate::run::event::{Outcome, Verdict};

const SUITE_ENDING: &str = "_SUITE.erl";

/// The package's Erlang sources and headers.
pub struct NativeTests {
    root: PathBuf,
    /// Relative to the root.
    files: Vec<String>,
}

impl NativeTests {
    pub fn find(project: &Project) -> Result<Self> {
        let files = project.files_in(NATIVE_FOLDER, &contents::ERLANG_EXTENSIONS)?;
        Ok(Self { root: project.root.clone(), files })
    }

    /// Systems package these apart from Erlang, and the compiler would blame a missing header.
    pub fn check_frameworks(&self, context: &Context, selection: &Selection) -> Result<()> {
        if self.files.is_empty() {
            return Ok(());
        }
        let erlang = context.erlang()?;
        for application in ["eunit", "common_test"].into_iter().filter(|a| !has(&erlang, a)) {
            let header = format!("\"{application}/include/");
            let needs_it = |path: &&String| {
                let text = fs::read(self.root.join(path)).unwrap_or_default();
                let runs_under_it = match application {
                    "eunit" => path.ends_with("_tests.erl") && is_in_test_folder(path),
                    _ => is_suite(path),
                };
                String::from_utf8_lossy(&text).contains(&header)
                    || runs_under_it && selection.includes(path)
            };
            if let Some(path) =
                self.files.iter().filter(|path| !path.contains("_SUITE_data/")).find(needs_it)
            {
                let message = format!(
                    "{path} needs OTP's application {application}, which is not installed in {}",
                    erlang.root.display()
                );
                let package = match cfg!(target_os = "macos") {
                    true => "erlang".to_owned(),
                    false => format!("erlang-{}", application.replace('_', "-")),
                };
                let help = format!("install it: {}", install_advice(&package));
                return Err(Error::new(message).with_help(help));
            }
        }
        Ok(())
    }

    /// Compiled Erlang knows only the name of its file. This adds the folder.
    pub fn locate_frames(&self, outcome: &mut Outcome) {
        let Verdict::Failed(failure) = &mut outcome.verdict else { return };
        for frame in &mut failure.frames {
            let is_named = |path: &&String| path.rsplit('/').next() == Some(&frame.file);
            if let Some(path) = self.files.iter().find(is_named) {
                frame.file.clone_from(path);
            }
        }
    }
}

/// The plan's entries for the chosen files. The VM finds which modules hold EUnit tests.
pub fn plan(built: &Built, selection: &Selection) -> [(&'static str, Term); 3] {
    let project = &built.project;
    let (suites, modules): (Vec<_>, Vec<_>) = (built.test_files.iter())
        .filter(|file| Path::new(&file.path).starts_with(NATIVE_FOLDER))
        .filter(|file| selection.includes(&file.path))
        .partition(|file| is_suite(&file.path));
    let path = |path: PathBuf| Term::binary(path.as_os_str().as_encoded_bytes());
    let suites = suites.iter().map(|file| {
        let data = project.root.join(&file.path).with_file_name(format!("{}_data/", file.module));
        Term::pair(&file.module, path(data))
    });
    [
        ("eunit_modules", Term::list(modules.iter().map(|file| Term::atom(&file.module)))),
        ("ct_suites", Term::list(suites)),
        ("ct_logs", path(project.layout.test_logs())),
    ]
}

fn is_suite(path: &str) -> bool {
    path.ends_with(SUITE_ENDING) && is_in_test_folder(path)
}

fn is_in_test_folder(path: &str) -> bool {
    Path::new(path).starts_with(NATIVE_TEST_FOLDER)
}

fn has(erlang: &Erlang, application: &str) -> bool {
    let mut folders = fs::read_dir(erlang.root.join("lib")).into_iter().flatten().flatten();
    folders.any(|folder| folder.path().join(format!("ebin/{application}.app")).is_file())
}
