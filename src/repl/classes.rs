//! The classes that the REPL knows: the package's, and over them those typed or loaded since.

use std::path::PathBuf;
use std::sync::Arc;

use crate::build::{self, AppFile, Built, Catalog};
use crate::diagnostics::{Diagnostic, Result, Source};
use crate::erlang::{Term, encode_core};
use crate::language::erlang::mentioned_modules;
use crate::language::syntax::Tree;
use crate::language::{File, FileId, FileIndex, Options, Outcome, Program, Unit, UnitKind};
use crate::naming;
use crate::project::Context;
use crate::terminal::Ui;

/// The file name of whatever was typed, and so cannot be read again.
pub const TYPED: &str = "repl";

#[derive(Clone)]
pub struct Classes {
    built: Vec<Unit>,
    package: usize,
    catalog: Arc<Catalog>,
    definitions: Vec<Definition>,
    modules_made: usize,
}

#[derive(Clone)]
struct Definition {
    source: Arc<Source>,
    file: File,
}

/// What is in sight. The session is the last unit, and its last file is for the next entry.
pub struct View {
    pub program: Program,
    pub unit: usize,
}

impl Classes {
    pub fn of(built: &Built) -> Self {
        let units = built.program.units().to_vec();
        Self {
            built: units,
            package: built.root_unit,
            catalog: Arc::clone(&built.catalog),
            definitions: Vec::new(),
            modules_made: 0,
        }
    }

    /// Takes a new build. Its classes win over typed ones that it has too, or only over `only`.
    pub fn rebase(&mut self, built: &Built, only: Option<&str>) {
        (self.built, self.package) = (built.program.units().to_vec(), built.root_unit);
        self.catalog = Arc::clone(&built.catalog);
        let files = &self.built[self.package].files;
        self.definitions.retain(|Definition { file, .. }| {
            only.is_some_and(|module| module != file.module)
                || !files.iter().any(|own| define_the_same(&own.index, &file.index))
        });
    }

    pub fn view(&self) -> View {
        let mut units = self.built.clone();
        let mut files = Vec::new();
        for Definition { file, .. } in &self.definitions {
            match units[self.package].files.iter_mut().find(|own| own.module == file.module) {
                Some(own) => *own = file.clone(),
                None => files.push(file.clone()),
            }
        }
        let module = naming::session_module(self.modules_made);
        files.push(File { path: TYPED.into(), module, index: Arc::default() });
        let package = units[self.package].package.clone();
        let dependencies = vec![self.package];
        units.push(Unit {
            package,
            kind: UnitKind::Tests,
            dependencies,
            strict_deps: false,
            edition: units[self.package].edition,
            files,
        });
        View { unit: units.len() - 1, program: Program::new(units) }
    }

    /// As [`Self::view`], for code that calls these Erlang modules.
    fn view_with(&self, context: &Context, modules: &[String]) -> Result<View> {
        let (View { program, unit }, catalog) = (self.view(), &self.catalog);
        Ok(View {
            program: program.with_erlang(build::read_for_session(context, catalog, modules)?),
            unit,
        })
    }

    /// The Core Erlang of statements, and the variables that it takes.
    pub fn compile(
        &mut self,
        context: &Context,
        text: &str,
        is_variable: impl Fn(&str) -> bool,
    ) -> Result<[Term; 2]> {
        let modules = mentioned_modules(&Tree::parse_statements(text));
        let View { program, unit } = self.view_with(context, &modules)?;
        self.modules_made += 1;
        let place = FileId { unit, file: program.units()[unit].files.len() - 1 };
        let (compiled, inputs) = program.compile_statements(place, text, is_variable);
        let core = core_of(compiled, &Source::new(TYPED, text), Some(&context.ui))?;
        Ok([core, Term::list(inputs.iter().map(Term::atom))])
    }

    /// Adds or replaces definitions, and compiles them all again, since each may be bound to
    /// another. Answers their Core Erlang, and an `.app` file that lists the new ones.
    pub fn define(&mut self, context: &Context, sources: &[Arc<Source>]) -> Result<[Term; 2]> {
        for source in sources {
            let index = Arc::new(FileIndex::of(&source.text));
            let typed = self.definitions.iter().map(|definition| &definition.file);
            let mut known = typed.chain(&self.built[self.package].files);
            let replaced = known.find(|file| define_the_same(&file.index, &index));
            let module =
                replaced.map_or(naming::session_module(self.modules_made), |it| it.module.clone());
            self.modules_made += 1;
            self.definitions.retain(|definition| definition.file.module != module);
            let file = File { path: source.name.clone(), module, index };
            self.definitions.push(Definition { source: Arc::clone(source), file });
        }
        let modules = self.definitions.iter().flat_map(|it| it.file.index.erlang_modules.clone());
        let View { program, unit } = self.view_with(context, &Vec::from_iter(modules))?;
        let mut cores = Vec::new();
        for Definition { source, file } in &self.definitions {
            let position = |unit: usize| {
                let files = &program.units()[unit].files;
                Some(FileId { unit, file: files.iter().position(|it| it.module == file.module)? })
            };
            let id = position(self.package).or(position(unit)).unwrap_or_default();
            let is_new = sources.iter().any(|new| Arc::ptr_eq(new, source));
            let compiled = program.compile(id, &source.text, Options::default());
            cores.push(core_of(compiled, source, is_new.then_some(&context.ui))?);
        }
        let description = AppFile {
            name: "session",
            description: "What was typed at the REPL",
            version: crate::VERSION,
            dependencies: Vec::new(),
            start: None,
            sources: &program.units()[unit].files,
            erlang_modules: Vec::new(),
        };
        Ok([Term::List(cores), Term::binary(description.to_text())])
    }

    pub fn loaded_files(&self) -> Vec<PathBuf> {
        let names = self.definitions.iter().map(|definition| &definition.source.name);
        names.filter(|name| *name != TYPED).map(PathBuf::from).collect()
    }

    /// Whether `class` was typed or loaded.
    pub fn has_defined(&self, class: &str) -> bool {
        self.definitions.iter().any(|it| it.file.index.outline.class.as_deref() == Some(class))
    }
}

/// Whether both define the same thing, so that one replaces the other.
fn define_the_same(one: &FileIndex, other: &FileIndex) -> bool {
    one.interface().title().is_some_and(|title| Some(title) == other.interface().title())
}

fn core_of(outcome: Outcome, source: &Arc<Source>, warns: Option<&Ui>) -> Result<Term> {
    let found: Vec<Diagnostic> =
        outcome.findings.iter().map(|it| build::locate(it, source, |_| None)).collect();
    let Some(module) = outcome.module else { return Err(found.into()) };
    warns.inspect(|ui| ui.report(&found));
    Ok(Term::Binary(encode_core(&module)))
}
