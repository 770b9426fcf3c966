//! One Erlang module of the build: its source, the headers that it reaches, and its messages.

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::{env, fs};

use super::outline::Outline;
use super::records::Records;
use crate::beam::{ErlangJob, Message, Term};
use crate::build::beams::Sighting;
use crate::build::plan::{Plan, Role, SourceFile, UnitHome};
use crate::compiler::UnitKind;
use crate::diagnostic::{Diagnostic, Place, Severity};
use crate::error::{IoResult, Result};
use crate::files;
use crate::naming::RUNTIME_APPLICATION;
use crate::project::{Layout, NATIVE_FOLDER, NATIVE_INCLUDE_FOLDER};
use crate::source::Source;
use crate::store::Digest;

pub struct Module<'a> {
    pub unit: usize,
    pub kind: UnitKind,
    pub home: &'a UnitHome<'a>,
    pub file: &'a SourceFile,
    include_folders: Vec<PathBuf>,
    /// The source, then its headers.
    pub reads: Vec<Sighting>,
    outlines: Vec<Outline>,
    /// Covers the source, the headers and the options.
    pub digest: Digest,
}

impl<'a> Module<'a> {
    pub fn survey(
        (unit, kind, home): (usize, UnitKind, &'a UnitHome<'a>),
        file: &'a SourceFile,
        layout: &Layout,
        records: &mut Records,
    ) -> Result<Self> {
        let root = &home.project.root;
        let mut include_folders = vec![
            file.location.parent().unwrap_or(root).to_owned(),
            root.join(NATIVE_INCLUDE_FOLDER),
            root.join(NATIVE_FOLDER),
            home.output.native_include(),
            layout.lib().join(RUNTIME_APPLICATION).join("include"),
            // `-include_lib` tries the include folders before the code path.
            layout.lib(),
        ];
        include_folders.extend((kind != UnitKind::Library).then(|| layout.test_lib()));
        let (source, outline) =
            records.outline(&file.location).cannot("read", file.shown.as_ref())?;
        let name = file.location.file_name().unwrap_or_default().as_encoded_bytes();
        let mut digest = Digest::of_parts([name, &[u8::from(kind == UnitKind::Tests)]]);
        let (mut reads, mut outlines) = (vec![source], vec![outline]);
        let (mut seen, mut next) = (HashSet::new(), 0);
        while let Some(includer) = reads.get(next).cloned() {
            digest = Digest::of_parts([digest.as_bytes(), includer.digest.as_bytes()]);
            for name in outlines[next].includes.clone() {
                let name = with_variable_expanded(&name);
                let beside = includer.location.parent().into_iter();
                let folders = beside.chain(include_folders.iter().map(PathBuf::as_path));
                // A header that is in none of these is OTP's, or is the compiler's to miss.
                let header = folders.map(|folder| folder.join(&name)).find(|path| path.is_file());
                digest = Digest::of_parts([digest.as_bytes(), &[u8::from(header.is_some())]]);
                if let Some(header) = header.filter(|path| seen.insert(files::resolve(path))) {
                    let (sighting, outline) = records.outline(&header).cannot("read", &header)?;
                    reads.push(sighting);
                    outlines.push(outline);
                }
            }
            next += 1;
        }
        Ok(Self { unit, kind, home, file, include_folders, reads, outlines, digest })
    }

    pub fn behaviours(&self) -> impl Iterator<Item = &String> {
        self.outlines.iter().flat_map(|outline| &outline.behaviours)
    }

    pub fn transforms(&self) -> impl Iterator<Item = &String> {
        self.outlines.iter().flat_map(|outline| &outline.transforms)
    }

    pub fn calls(&self) -> BTreeSet<&String> {
        self.outlines.iter().flat_map(|outline| &outline.calls).collect()
    }

    /// As in `-include("$HEADERS/x.hrl")`.
    pub fn reads_environment(&self) -> bool {
        self.outlines.iter().flat_map(|outline| &outline.includes).any(|name| name.starts_with('$'))
    }

    pub fn size(&self) -> usize {
        self.outlines[0].size
    }

    pub fn beam_files(&self) -> Vec<PathBuf> {
        self.home.native_beam_files(self.kind, &self.file.module)
    }

    pub fn job(&self, code_path: Vec<PathBuf>) -> ErlangJob {
        let for_tests = (self.kind == UnitKind::Tests).then(|| Term::pair("d", Term::atom("TEST")));
        ErlangJob {
            path: self.file.location.clone(),
            generated: self.home.output.generated_source(&self.file.module),
            include_folders: self.include_folders.clone(),
            code_path,
            options: [Term::atom("debug_info")].into_iter().chain(for_tests).collect(),
        }
    }

    /// The VM would refuse to load a module from a file of another name.
    pub fn misnaming(&self) -> Option<Diagnostic> {
        let (SourceFile { module, shown, location, .. }, declared) =
            (self.file, self.outlines[0].module.as_ref()?);
        (declared != module).then(|| {
            let source = text_of(location, shown.clone());
            let start = source.text.find("-module").unwrap_or_default();
            Diagnostic::error(format!("the module {declared} is in a file named {module}"))
                .at(Place::new(&source, start..start + "-module".len()))
                .with_help(format!("write `-module({module}).`, or rename the file"))
        })
    }

    /// The compiler names a file with no folder, so that its output is the same everywhere.
    pub fn locate(&self, message: &Message, plan: &Plan<'_>) -> Option<Diagnostic> {
        if !message.is_error && self.home.role == Role::Fetched {
            return None;
        }
        let severity = if message.is_error { Severity::Error } else { Severity::Warning };
        let name = Path::new(&message.file).file_name();
        let file = self.reads.iter().find(|read| read.location.file_name() == name);
        let diagnostic = match file.filter(|_| message.line > 0) {
            Some(Sighting { location, .. }) => {
                let source = text_of(location, show(location, plan));
                let place = Place::at_position(&source, message.line, message.column);
                Diagnostic::new(severity, &message.text).at(place)
            }
            None => Diagnostic::new(severity, format!("{}: {}", self.file.shown, message.text)),
        };
        Some(Diagnostic { help: advice(&message.text).map(str::to_owned), ..diagnostic })
    }
}

/// The compiler reads a first segment such as `$HEADERS` from the environment.
fn with_variable_expanded(name: &str) -> PathBuf {
    let variable = name.strip_prefix('$').and_then(|name| name.split_once('/'));
    let expanded = variable.and_then(|(it, rest)| Some(Path::new(&env::var_os(it)?).join(rest)));
    expanded.unwrap_or(name.into())
}

fn advice(message: &str) -> Option<&'static str> {
    let known = [
        (
            "can't find include lib",
            "list its package under [dependencies] or [native.dependencies]",
        ),
        ("can't find include file", "put the header beside this file, or in native/include/"),
        (
            "undefined macro 'BT_CLASS_MODULE_",
            "include \"beamtalk_classes.hrl\", and check the name",
        ),
        ("undefined parse transform", "put it in native/, or add the package that has it"),
    ];
    known.into_iter().find(|(start, _)| message.starts_with(start)).map(|(_, advice)| advice)
}

/// A header may be reached through a link in `lib/`.
fn show(location: &Path, plan: &Plan<'_>) -> String {
    let location = files::resolve(location);
    let projects = plan.homes().map(|(_, home)| home.project);
    let owner = projects.filter(|p| location.starts_with(&p.root)).max_by_key(|p| p.root.clone());
    owner.map_or(location.display().to_string(), |project| project.show(&location))
}

/// Erlang may be in Latin-1, which must not hide the compiler's message.
fn text_of(location: &Path, shown: String) -> std::sync::Arc<Source> {
    let bytes = fs::read(location).unwrap_or_default();
    Source::new(shown, String::from_utf8_lossy(&bytes).replace("\r\n", "\n"))
}
