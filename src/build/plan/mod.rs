//! Which files a build compiles, under which module names, and where their outputs go.

mod editions;
pub mod loose;
pub mod prebuild;
pub mod subject;
pub mod writing_step;

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use self::editions::Editions;
use super::{Loose, Scope, native};
use crate::deps::{Graph, HexNode, Node};
use crate::diagnostics::{Diagnostic, Result};
use crate::language::UnitKind;
use crate::language::erlang::Audience;
use crate::language::syntax::Edition;
use crate::naming::{self, InvalidName};
use crate::project::{OutputFolder, Project, SOURCE_FOLDER};

/// The units of a build, each after those it depends on. An index here is also the compiler's.
#[derive(Default)]
pub struct Plan<'a> {
    pub units: Vec<UnitPlan<'a>>,
    /// The unit of the package that the user asked for, unless only its dependencies are built.
    pub root: Option<usize>,
    pub tests: Option<usize>,
    /// The Hex packages that the units need to run, as indexes into `Graph::hex`.
    pub hex: BTreeSet<usize>,
    /// The same packages, each with who may call it.
    pub hex_packages: Vec<(&'a HexNode, Audience)>,
    /// Found while planning, and reported with the compiler's.
    pub diagnostics: Vec<Diagnostic>,
}

/// Files that compile together: a package's sources, or its tests.
pub struct UnitPlan<'a> {
    pub package: String,
    pub kind: UnitKind,
    /// `None` if no manifest names one.
    pub edition: Option<Edition>,
    pub dependencies: Vec<usize>,
    pub files: Vec<SourceFile>,
    /// Its Erlang: `.erl`, `.xrl` and `.yrl` files.
    pub native: Vec<SourceFile>,
    /// `None` for a file outside any package.
    pub home: Option<UnitHome<'a>>,
}

pub struct UnitHome<'a> {
    pub project: &'a Project,
    pub role: Role,
    /// The name of the unit's `.app`.
    pub application: String,
    pub output: OutputFolder,
    /// Those of its direct Hex dependencies.
    pub hex_applications: Vec<&'a str>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// The package that the user asked for, or its tests.
    Own,
    /// A dependency that the user can edit.
    Local,
    /// A dependency in the cache.
    Fetched,
}

impl UnitPlan<'_> {
    pub fn role(&self) -> Role {
        self.home.as_ref().map_or(Role::Own, |home| home.role)
    }

    pub fn is_own(&self) -> bool {
        self.role() == Role::Own
    }
}

impl UnitHome<'_> {
    /// The user's own package has a second copy, in `native/ebin`.
    pub fn native_beam_files(&self, kind: UnitKind, module: &str) -> Vec<PathBuf> {
        let copy = (self.role == Role::Own && kind != UnitKind::Tests)
            .then(|| self.output.native_ebin().join(format!("{module}.beam")));
        [self.output.beam_file(module)].into_iter().chain(copy).collect()
    }
}

#[derive(Clone)]
pub struct SourceFile {
    /// Relative to the package, as in `src/util/math.bt`.
    pub path: String,
    pub location: PathBuf,
    /// As diagnostics show it.
    pub shown: String,
    pub module: String,
}

impl SourceFile {
    /// The path as status lines show it, where `src/` goes without saying.
    pub fn label(&self) -> &str {
        below_sources(&self.path)
    }
}

impl<'a> Plan<'a> {
    pub fn for_package(graph: &'a Graph, scope: Scope) -> Result<Self> {
        let root = &graph.packages[graph.root];
        let (project, layout) = (&*root.project, &root.project.layout);
        let mut plan = Self { diagnostics: graph.warnings.clone(), ..Self::default() };
        let editions = Editions::of(graph);
        let at_run_time = graph.closure([graph.root]);
        let wanted = match scope {
            Scope::Dependencies => graph.closure(root.dependencies.iter().copied()),
            Scope::Package => at_run_time.clone(),
            Scope::Tests => {
                graph.closure(root.dev_dependencies.iter().copied().chain([graph.root]))
            }
        };
        let unit_of: HashMap<usize, usize> = wanted.iter().copied().zip(0..).collect();
        let units_of = |nodes: &[usize]| nodes.iter().map(|node| unit_of[node]).collect::<Vec<_>>();
        for &index in &wanted {
            let Node { project, origin, dependencies, native, .. } = &graph.packages[index];
            let hex_applications = native.iter().map(|&at| &*graph.hex[at].application).collect();
            let application = project.name().to_string();
            let (kind, lib) = match at_run_time.contains(&index) {
                true => (UnitKind::Library, layout.lib()),
                false => (UnitKind::DevLibrary, layout.test_lib()),
            };
            let (role, output) = match index == graph.root {
                true => (Role::Own, layout.package()),
                false if origin.is_fetched() => {
                    (Role::Fetched, OutputFolder::in_lib(&lib, &application))
                }
                false => (Role::Local, OutputFolder::in_lib(&lib, &application)),
            };
            if role != Role::Fetched {
                plan.diagnostics.extend(project.manifest.warnings.iter().cloned());
            }
            plan.diagnostics.extend(editions.disagreements(project));
            plan.add(
                UnitHome { project, role, application, output, hex_applications },
                kind,
                &editions,
                units_of(dependencies),
            )?;
        }
        plan.hex = graph.hex_of(wanted.into_iter().chain([graph.root]));
        let shipped = graph.hex_of(at_run_time);
        let audience = |at| if shipped.contains(at) { Audience::Library } else { Audience::Tests };
        plan.hex_packages = plan.hex.iter().map(|at| (&graph.hex[*at], audience(at))).collect();
        plan.root = unit_of.get(&graph.root).copied();
        if scope == Scope::Tests {
            let application = project.name().test_application();
            let home = UnitHome {
                project,
                role: Role::Own,
                application,
                output: project.test_output(),
                hex_applications: Vec::new(),
            };
            let needs = units_of(&[&[graph.root], &root.dev_dependencies[..]].concat());
            plan.tests = Some(plan.units.len());
            plan.add(home, UnitKind::Tests, &editions, needs)?;
        }
        Ok(plan)
    }

    /// Each module is named after its file alone, as when that file is built by itself.
    pub fn for_loose(loose: &Loose) -> Result<Self> {
        let mut plan = Self::default();
        let modules = loose.paths()?.into_iter().map(|path| {
            let module = naming::lone_module(path.rsplit('/').next().unwrap_or_default());
            (path, module)
        });
        let files = plan.name_modules(&loose.folder, &loose.shown_folder, modules);
        plan.units.push(UnitPlan {
            package: files.first().map(|file| file.module.clone()).unwrap_or_default(),
            kind: UnitKind::Library,
            edition: None,
            dependencies: Vec::new(),
            files,
            native: Vec::new(),
            home: None,
        });
        Ok(plan)
    }

    pub fn homes(&self) -> impl Iterator<Item = (&UnitPlan<'a>, &UnitHome<'a>)> {
        self.units.iter().filter_map(|unit| Some((unit, unit.home.as_ref()?)))
    }

    fn add(
        &mut self,
        home: UnitHome<'a>,
        kind: UnitKind,
        editions: &Editions<'_>,
        dependencies: Vec<usize>,
    ) -> Result<()> {
        let Project { root, shown_root, .. } = home.project;
        let package = home.project.name().to_string();
        let files = if kind == UnitKind::Tests {
            let tests = home.project.test_files()?.into_iter();
            let modules = tests.map(|(path, name)| (path, naming::test_module(&package, &name)));
            self.name_modules(root, shown_root, modules)
        } else {
            let modules = home.project.sources()?.into_iter().map(|path| {
                let module = naming::source_module(&package, below_sources(&path));
                (path, module)
            });
            self.name_modules(root, shown_root, modules)
        };
        let native = native::discover(home.project, kind)?;
        let edition = editions.choose(home.project);
        self.units.push(UnitPlan {
            package,
            kind,
            edition,
            dependencies,
            files,
            native,
            home: Some(home),
        });
        Ok(())
    }

    /// `modules` are paths below `root`, each with its module's name.
    fn name_modules(
        &mut self,
        root: &Path,
        shown_root: &Path,
        modules: impl Iterator<Item = (String, Result<String, InvalidName>)>,
    ) -> Vec<SourceFile> {
        let mut files = Vec::new();
        let mut owners = HashMap::new();
        for (path, module) in modules {
            let shown = shown_root.join(&path).display().to_string();
            match module {
                Err(invalid) => self.diagnostics.push(bad_name(&shown, invalid)),
                Ok(module) => match owners.insert(module.clone(), shown.clone()) {
                    Some(other) => self.diagnostics.push(
                        Diagnostic::error(format!("{other} and {shown} are both module {module}"))
                            .with_help("rename one of the two files"),
                    ),
                    None => {
                        let location = root.join(&path);
                        files.push(SourceFile { path, location, shown, module });
                    }
                },
            }
        }
        files
    }
}

fn below_sources(path: &str) -> &str {
    path.strip_prefix(SOURCE_FOLDER).and_then(|rest| rest.strip_prefix('/')).unwrap_or(path)
}

fn bad_name(shown: &str, invalid: InvalidName) -> Diagnostic {
    Diagnostic::error(format!("{shown} cannot be a module: {}", invalid.message))
        .with_help(format!("rename it; try '{}'", invalid.suggestion))
}
