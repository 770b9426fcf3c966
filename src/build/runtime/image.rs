//! Compiles the runtime's sources into two OTP applications.

use std::path::Path;

use super::sources::{RuntimeFile, Sources};
use super::{APPLICATIONS, Runtime};
use crate::build::front_end;
use crate::build::output::app_file::AppFile;
use crate::build::output::beams::{self, BeamCompiler, Origin, Task};
use crate::diagnostics::{Diagnostic, Place, Result, Severity};
use crate::erlang::{ErlangJob, Job, Message, Term, encode_core};
use crate::language::{FileId, Program};
use crate::naming::{RUNTIME_APPLICATION, STDLIB_APPLICATION};
use crate::platform::files;
use crate::store::Digest;

/// Every file of both applications, by its path below `lib/`.
pub type Image = Vec<(String, Vec<u8>)>;

/// `staging` is a folder of our own, where the Erlang compiler can read the sources.
pub fn compile(
    runtime: &Runtime<'_>,
    staging: &Path,
    compiler: &mut BeamCompiler<'_>,
) -> Result<Image> {
    let (sources, ui) = (&runtime.sources, compiler.ui);
    let mut diagnostics = Vec::new();
    let (mut targets, mut tasks) = (Vec::new(), erlang_tasks(sources, staging)?);
    targets.extend(sources.modules().into_iter().map(|file| (file, file.stem())));
    let classes = sources.classes().into_iter().zip(&runtime.stdlib);
    for ((file, class), (found, task)) in classes.zip(translate_stdlib(runtime)?) {
        diagnostics.extend(found);
        if let Some(task) = task {
            targets.push((file, &class.module));
            tasks.push(task);
        }
    }
    let compilations = compiler.compile(tasks, false, |id, origin| {
        if origin == Origin::Worker {
            ui.detail(format_args!("    compiling {}", targets[id].0.path));
        }
    })?;

    let mut image = app_files(runtime);
    image.extend(sources.headers().iter().map(|file| (file.path.clone(), file.contents.to_vec())));
    for ((file, module), compilation) in targets.into_iter().zip(compilations) {
        let beam = if file.path.ends_with(".erl") {
            diagnostics.extend(compilation.messages.iter().map(|m| locate(m, file, sources)));
            compilation.output
        } else {
            let beam = beams::core_beam(compilation, &sources.show(file));
            beam.map_err(|refusal| diagnostics.push(refusal)).ok()
        };
        image.extend(beam.map(|beam| (format!("{}/ebin/{module}.beam", file.application()), beam)));
    }
    // Only a contributor can act on the runtime's warnings.
    diagnostics.retain(|diagnostic| diagnostic.is_error() || sources.folder.is_some());
    if diagnostics.iter().any(Diagnostic::is_error) {
        return Err(diagnostics.into());
    }
    ui.report(&diagnostics);
    Ok(image)
}

fn erlang_tasks(sources: &Sources, staging: &Path) -> Result<Vec<Task>> {
    let (modules, headers) = (sources.modules(), sources.headers());
    for file in modules.iter().chain(&headers) {
        files::write_if_changed(&staging.join(&file.path), &file.contents)?;
    }
    let task = |module: &&RuntimeFile| {
        let parts =
            headers.iter().chain([module]).flat_map(|it| [it.path.as_bytes(), &it.contents]);
        Task {
            input: Some(Digest::of_parts(parts)),
            weight: module.contents.len(),
            // `-include_lib` tries the include folders first, and both applications are here.
            job: Job::Erlang(ErlangJob {
                path: staging.join(&module.path),
                include_folders: vec![
                    staging.to_owned(),
                    staging.join(module.application()).join("include"),
                ],
                ..ErlangJob::default()
            }),
            reads: Vec::new(),
        }
    };
    Ok(modules.iter().map(task).collect())
}

fn translate_stdlib(runtime: &Runtime<'_>) -> Result<Vec<(Vec<Diagnostic>, Option<Task>)>> {
    let Runtime { sources, front_end, .. } = runtime;
    let program = Program::new(vec![runtime.stdlib_unit()]);
    let translated = front_end.map(&sources.classes(), |index, file| {
        let source = sources.text(file)?;
        let compiled = front_end.compile(&program, FileId { unit: 0, file: index }, &source);
        let diagnostics =
            compiled.findings.iter().map(|it| front_end::locate(it, &source, |_| None));
        Ok((diagnostics.collect(), compiled.module.map(|m| Task::core(encode_core(&m)))))
    });
    translated.into_iter().collect()
}

/// Places a message of the Erlang compiler, which is about `module` or one of the headers.
fn locate(message: &Message, module: &RuntimeFile, sources: &Sources) -> Diagnostic {
    let severity = if message.is_error { Severity::Error } else { Severity::Warning };
    let header =
        sources.headers().into_iter().find(|h| Path::new(&message.file).ends_with(h.name()));
    let file = header.unwrap_or(module);
    match sources.text(file) {
        Ok(source) if message.line > 0 => Diagnostic::new(severity, &message.text)
            .at(Place::at_position(&source, message.line, message.column)),
        _ => Diagnostic::new(severity, format!("{}: {}", sources.show(file), message.text)),
    }
}

fn app_files(runtime: &Runtime<'_>) -> Image {
    let modules = runtime.sources.modules();
    let app_file = |name: &str| {
        let own_modules = modules.iter().filter(|file| file.application() == name);
        let library = AppFile {
            name,
            description: "The Beamtalk standard library",
            version: crate::VERSION,
            dependencies: Vec::new(),
            start: None,
            sources: &runtime.stdlib,
            erlang_modules: own_modules.map(|file| file.stem()).collect(),
        };
        let app_file = match name {
            RUNTIME_APPLICATION => AppFile {
                description: "The Beamtalk runtime",
                dependencies: vec![STDLIB_APPLICATION],
                start: Some(("beamtalk_runtime_app", Term::list([]))),
                sources: &[],
                ..library
            },
            _ => library,
        };
        (format!("{name}/ebin/{name}.app"), app_file.to_text().into_bytes())
    };
    APPLICATIONS.map(app_file).into()
}
