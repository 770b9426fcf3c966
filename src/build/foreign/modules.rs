//! Compiles the modules of several Hex packages in our own worker, on all cores.
//!
//! A dependency's warnings are not shown, so only parse transforms put its modules in an order.
//! All are first tried together with no code path. One that uses a transform fails at once, and
//! is tried again in its package's folder, once all that it might call is there.

use std::cmp::Reverse;
use std::fs;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::recipe::SourceFile;
use super::sources::{self, Sources};
use crate::build::native;
use crate::deps::HexNode;
use crate::diagnostics::{Diagnostic, Error, Result};
use crate::erlang::{ErlangJob, Job, Message, Read, Worker};
use crate::platform::files;
use crate::project::Project;
use crate::terminal::{Progress, Ui};

pub struct Package<'a> {
    pub node: &'a HexNode,
    pub files: &'a [SourceFile],
}

pub struct Batch<'a> {
    pub worker: &'a mut Worker,
    pub sources: &'a Sources,
    /// The `ebin` of every Hex package of the build.
    pub code_path: &'a [PathBuf],
    pub project: &'a Project,
    /// Each after those that it needs.
    pub packages: &'a [Package<'a>],
}

/// A module that has not compiled yet.
struct Pending<'a> {
    package: usize,
    file: &'a SourceFile,
    messages: Vec<Message>,
}

impl<'a> Batch<'a> {
    /// Calls `finish` for each package that compiles, with what its transforms read.
    pub fn compile(
        mut self,
        ui: &Ui,
        mut finish: impl FnMut(usize, Vec<Read>) -> Result<()>,
    ) -> Result<()> {
        let all = self.packages.iter().enumerate().flat_map(|(package, it)| {
            it.files.iter().map(move |file| Pending { package, file, messages: Vec::new() })
        });
        let all: Vec<_> = all.collect();
        let progress = ui.progress("Compiling", all.len());
        let mut left = self.attempt(all, None, &progress)?;
        for package in 0..self.packages.len() {
            let mut reads = Vec::new();
            let (mut pending, mut rest): (Vec<_>, _) =
                left.extract_if(.., |it| it.package == package).partition(|it| it.file.is_first);
            // A transform may itself need a transform, so this repeats while it makes progress.
            while !pending.is_empty() || !rest.is_empty() {
                let before = pending.len();
                pending = self.attempt(pending, Some(&mut reads), &progress)?;
                if pending.len() == before && rest.is_empty() {
                    return Err(self.explain(&self.packages[package], &pending));
                }
                pending.append(&mut rest);
            }
            finish(package, reads)?;
        }
        Ok(())
    }

    /// Answers the modules that failed. With `reads`, transforms can run, and add to it.
    fn attempt(
        &mut self,
        mut modules: Vec<Pending<'a>>,
        mut reads: Option<&mut Vec<Read>>,
        progress: &Progress<'_>,
    ) -> Result<Vec<Pending<'a>>> {
        let folder_of =
            |it: &Pending<'_>| self.sources.of(&self.packages[it.package].node.application);
        // Longest first, so that no core is left alone with a long job at the end.
        modules.sort_by_cached_key(|it| {
            Reverse(fs::metadata(folder_of(it).join(&it.file.path)).map_or(0, |it| it.len()))
        });
        let job = |module: &Pending<'_>| {
            let path = folder_of(module).join(&module.file.path);
            Job::Erlang(ErlangJob {
                generated: path.with_extension("erl"),
                path,
                // `-include_lib` tries the include folders before the code path.
                include_folders: vec![self.sources.all()],
                code_path: if reads.is_some() { self.code_path.to_vec() } else { Vec::new() },
                folder: reads.is_some().then(|| folder_of(module)),
                recipe_options: module.file.options.clone(),
                ..ErlangJob::default()
            })
        };
        let (jobs, mut failed) = (modules.iter().map(job).enumerate().collect(), Vec::new());
        self.worker.run(jobs, |id, answer| {
            let Some(beam) = answer.output else {
                failed.push((id, answer.messages));
                return Ok(());
            };
            let name = Path::new(&modules[id].file.path).with_extension("beam");
            let ebin = folder_of(&modules[id]).join("ebin");
            progress.advance();
            reads.iter_mut().for_each(|reads| reads.extend_from_slice(&answer.reads));
            files::write_atomically(&ebin.join(name.file_name().unwrap_or_default()), &beam)
        })?;
        failed.sort_by_key(|(id, _)| &modules[*id].file.path);
        Ok(failed.into_iter().map(|(id, messages)| Pending { messages, ..modules[id] }).collect())
    }

    fn explain(&self, package: &Package<'_>, failed: &[Pending<'_>]) -> Error {
        const MAX_SHOWN: usize = 10;
        let errors = failed.iter().flat_map(|module| {
            module.messages.iter().filter(|it| it.is_error).map(move |message| (module, message))
        });
        let mut errors: Vec<_> = errors.collect();
        // Errors with a place come first. The others may only say that a transform is missing.
        errors.sort_by_key(|(_, message)| message.line == 0);
        let folder = self.sources.of(&package.node.application);
        let located =
            errors.into_iter().map(|(it, message)| self.locate(&folder, it.file, message));
        let failure = format!("could not compile the Hex package {}", package.node.pin);
        let failure = Diagnostic::error(failure)
            .with_help("another version of the package may suit this Erlang");
        Vec::from_iter(located.take(MAX_SHOWN).chain([failure])).into()
    }

    /// The compiler names a file with no folder.
    fn locate(&self, folder: &Path, module: &SourceFile, message: &Message) -> Diagnostic {
        let show = |path: &Path| {
            let inside = path.strip_prefix(self.sources.all()).unwrap_or(path);
            self.project
                .show(self.project.layout.hex_build_folder().join(sources::FOLDER).join(inside))
        };
        let source = folder.join(&module.path);
        let others = [folder.to_owned(), self.sources.all()].into_iter().flat_map(WalkDir::new);
        let mut files =
            [source.clone()].into_iter().chain(others.flatten().map(|it| it.into_path()));
        let file = files.find(|path| path.file_name() == Path::new(&message.file).file_name());
        match file.filter(|_| message.line > 0) {
            Some(file) => Diagnostic::error(&message.text).at(native::place(
                &file,
                show(&file),
                (message.line, message.column),
            )),
            None => Diagnostic::error(format!("{}: {}", show(&source), message.text)),
        }
    }
}
