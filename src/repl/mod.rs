//! `beamtalk repl`. The tool edits lines and compiles to Core Erlang, and one VM runs the result.

mod classes;
mod completion;
mod input;
mod piped;
mod vm;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

use crate::build::{self, Built, Request};
use crate::diagnostics::{Error, Result, Source, suggest};
use crate::erlang::Term;
use crate::language::{FileIndex, UnitKind, syntax};
use crate::platform::{files, text};
use crate::project::workspace::Workspace;
use crate::project::{self, Context, Project};
use crate::store::{Digest, Lock};
use crate::terminal::printable;
use crate::testing::{self, TestOptions};
use classes::{Classes, TYPED};
use completion::Completer;
use input::Input;
use vm::Vm;

const COMMANDS: [(&str, &str, &str); 9] = [
    (":help", "", "Show this"),
    (":exit", "", "Leave, as Ctrl-D does"),
    (":bindings", "", "Show the variables"),
    (":clear", "", "Forget them"),
    (":load", "PATH", "Define what is in a .bt file, or in a folder of them"),
    (":load_project", "", "Compile what changed in native/ and src/, and load it"),
    (":sync", "", "The same as :load_project"),
    (
        ":reload",
        "[CLASS]",
        "The same for a class and its native modules, or for all that is loaded",
    ),
    (":test", "[TEXT]", "Run the tests, or those whose name contains TEXT"),
];

struct Repl<'a> {
    context: &'a Context,
    /// `None` outside any package.
    start: Option<PathBuf>,
    applications: Vec<String>,
    classes: Classes,
    vm: Vm<'a>,
}

pub fn repl(context: &Context) -> Result<ExitCode> {
    build::on_deep_stack(|| {
        let is_named = context.package.is_some() || context.member.is_some();
        let start = context
            .project_root()
            .map(Some)
            .or_else(|it| if is_named { Err(it) } else { Ok(None) })?;
        let mut built = build(context, start.as_deref())?;
        let vm = Vm::start(&context.ui, &mut built)?;
        let classes = Classes::of(&built);
        Repl { context, start, applications: built.applications, classes, vm }.run()
    })
}

fn build(context: &Context, start: Option<&Path>) -> Result<Built> {
    if let Some(start) = start {
        let workspace = Workspace::open(context, start)?;
        return build::build(context, &workspace, workspace.one()?, &Request::default());
    }
    // An empty package in the cache holds the runtime.
    let (ui, store) = (&context.ui, context.store()?);
    let (cache, root) =
        (store.hold(ui), store.folder("repl", Digest::of(crate::BUILD_ID.as_bytes())));
    let locks = cache.into_iter().chain([Lock::on_folder(&root, "starting a REPL", ui)?]).collect();
    let manifest = format!("[package]\nname = 'repl'\nversion = '{}'\n", crate::VERSION);
    let project = Project::new(&files::resolve(&root), root, vec![Source::new("repl", manifest)])?;
    let built = build::build_alone(context, project, &Request::default())?;
    Ok(Built { locks: Some(Arc::new(locks)), ..built })
}

impl Repl<'_> {
    fn run(mut self) -> Result<ExitCode> {
        let (ui, mut input) = (&self.context.ui, Input::new(self.context));
        if input.is_interactive() {
            ui.note(format_args!("Beamtalk {}. :help lists the commands.", crate::VERSION));
        }
        while !self.vm.has_ended {
            let completer =
                || Completer { view: self.classes.view(), variables: self.vm.variables.clone() };
            let entry = match input.entry(completer) {
                Ok(Some(entry)) => entry,
                Ok(None) => break,
                Err(error) => return self.vm.stop().and(Err(error)),
            };
            let (word, rest) = entry.split_once(' ').map_or((&*entry, ""), |(a, b)| (a, b.trim()));
            let outcome = match (word, rest) {
                (":exit" | ":quit" | ":q", _) => break,
                (":help" | ":h" | ":?", _) => self.help(),
                (":load", path) => self.load(path),
                (":bindings" | ":clear", _) => self.vm.ask(&word[1..], []).map(drop),
                (":load_project" | ":load-project" | ":sync", _) => self.reload(None),
                (":reload", "") => self.reload_everything(),
                (":reload", class) => self.reload(Some(class)),
                (":test", filter) => self.test(filter),
                _ if word.starts_with(':') => {
                    Err(Error::new(format!("there is no command {word}"))
                        .with_help(suggest::one_of(word, &COMMANDS.map(|(name, ..)| name))))
                }
                _ if syntax::starts_with_declaration(&entry) => {
                    self.define(&[Source::new(TYPED, &entry)])
                }
                _ => self.evaluate(&entry),
            };
            outcome.unwrap_or_else(|error| ui.report(&error.diagnostics));
        }
        Ok(self.vm.stop()?.conclude(ui))
    }

    fn help(&self) -> Result<()> {
        let ui = &self.context.ui;
        ui.output("Type an expression, or a definition, which a blank line ends. Tab completes.");
        for (name, argument, purpose) in COMMANDS {
            ui.output(format_args!("  {:<16} {purpose}", format!("{name} {argument}")));
        }
        Ok(())
    }

    fn evaluate(&mut self, text: &str) -> Result<()> {
        // A comment has no value.
        if syntax::is_blank(text) {
            return Ok(());
        }
        let is_variable = |name: &str| self.vm.variables.contains_key(name);
        let parts = self.classes.compile(self.context, text, is_variable)?;
        self.vm.ask("evaluate", parts).map(drop)
    }

    fn define(&mut self, sources: &[Arc<Source>]) -> Result<()> {
        let (ui, mut classes) = (&self.context.ui, self.classes.clone());
        if self.vm.ask("define", classes.define(self.context, sources)?)? {
            self.classes = classes;
            let names = sources.iter().flat_map(|it| FileIndex::of(&it.text).interface().title());
            names.for_each(|name| ui.output(printable(&name)));
        }
        Ok(())
    }

    fn load(&mut self, typed: &str) -> Result<()> {
        let typed = Path::new(typed.trim_matches(['"', '\'']));
        if typed.as_os_str().is_empty() {
            return Err(Error::new(":load needs a path").with_help("as in `:load counter.bt`"));
        }
        let current_dir = &self.context.environment.current_dir;
        let paths = match current_dir.join(typed) {
            folder if folder.is_dir() => {
                project::scan(&folder, &["bt"])?.iter().map(|it| typed.join(it)).collect()
            }
            _ => vec![typed.to_owned()],
        };
        self.define_from(&paths)
    }

    fn define_from(&mut self, paths: &[PathBuf]) -> Result<()> {
        let current_dir = &self.context.environment.current_dir;
        let read = |path: &PathBuf| text::read(&current_dir.join(path), &path.to_string_lossy());
        self.define(&paths.iter().map(read).collect::<Result<Vec<_>>>()?)
    }

    fn reload_everything(&mut self) -> Result<()> {
        if self.start.is_some() {
            self.reload(None)?;
        }
        self.define_from(&self.classes.loaded_files())
    }

    fn reload(&mut self, class: Option<&str>) -> Result<()> {
        let view = self.classes.view();
        let path = class.and_then(|class| view.program.file_of(view.unit, class));
        let path =
            path.filter(|file| file.unit == view.unit).map(|file| &view.program.file(file).path);
        if let Some(path) = path.filter(|path| *path != TYPED) {
            return self.load(path);
        }
        if self.start.is_none() {
            return Err(Error::new("this REPL was started outside any package")
                .with_help("`:load FILE` defines a class from a file"));
        }
        let atoms = |names: &[String]| Term::list(names.iter().map(Term::atom));
        self.vm.ask("pin", [atoms(&self.applications)])?;
        let built = build(self.context, self.start.as_deref())?;
        let only = class.map(|class| module_of(&built, class)).transpose()?;
        let paths = built.code_path.iter().map(|path| Term::string(path.to_string_lossy()));
        let parts =
            [Term::list(paths), atoms(&built.applications), Term::atom(only.unwrap_or("all"))];
        if self.vm.ask("reload", parts)? {
            self.classes.rebase(&built, only);
            self.applications.clone_from(&built.applications);
            self.vm.ask("define", self.classes.define(self.context, &[])?)?;
        }
        Ok(())
    }

    /// A package's tests get a VM of their own, which they may use as they like.
    fn test(&mut self, filter: &str) -> Result<()> {
        if self.classes.has_defined(filter) {
            self.evaluate(&format!("TestRunner run: {filter}"))
        } else if self.start.is_none() {
            self.evaluate("TestRunner runAll")
        } else {
            let filter = Some(filter.to_owned()).filter(|filter| !filter.is_empty());
            testing::test(self.context, &TestOptions { filter, ..TestOptions::default() }).map(drop)
        }
    }
}

fn module_of<'a>(built: &'a Built, class: &str) -> Result<&'a str> {
    let units = built.program.units();
    let place = built.program.file_of(built.root_unit, class);
    let place = place.filter(|file| units[file.unit].kind != UnitKind::Stdlib);
    place.map(|file| built.program.file(file).module.as_str()).ok_or_else(|| {
        Error::new(format!("no source file defines a class `{class}`"))
            .with_help(suggest::one_of(class, &built.classes().collect::<Vec<_>>()))
    })
}
