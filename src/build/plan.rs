//! Which files a build compiles, under which module names, and where their outputs go.

use std::collections::HashMap;
use std::path::PathBuf;

use super::LoneFile;
use crate::compiler::UnitKind;
use crate::diagnostic::Diagnostic;
use crate::error::Result;
use crate::naming::{self, InvalidName};
use crate::project::{self, OutputFolder, Project, SOURCE_FOLDER, TEST_FOLDER};

/// The units of a build, each after those it depends on. An index here is also the compiler's.
#[derive(Default)]
pub struct Plan<'a> {
    pub units: Vec<UnitPlan<'a>>,
    /// The unit of the package that the user asked for.
    pub root: usize,
    pub tests: Option<usize>,
    /// Found while planning, and reported with the compiler's.
    pub diagnostics: Vec<Diagnostic>,
}

/// Files that compile together: a package's sources, or its tests.
pub struct UnitPlan<'a> {
    pub package: String,
    pub kind: UnitKind,
    pub dependencies: Vec<usize>,
    pub files: Vec<SourceFile>,
    /// `None` for a file outside any package.
    pub home: Option<UnitHome<'a>>,
}

pub struct UnitHome<'a> {
    pub project: &'a Project,
    /// The name of the unit's `.app`.
    pub application: String,
    pub output: OutputFolder,
}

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
        let below_sources = self.path.strip_prefix(SOURCE_FOLDER).and_then(|p| p.strip_prefix('/'));
        below_sources.unwrap_or(&self.path)
    }
}

impl<'a> Plan<'a> {
    pub fn for_project(project: &'a Project, with_tests: bool) -> Result<Self> {
        let mut plan = Self { diagnostics: project.manifest.warnings.clone(), ..Self::default() };
        plan.root = plan.add(project, UnitKind::Library, Vec::new())?;
        if with_tests {
            plan.tests = Some(plan.add(project, UnitKind::Tests, vec![plan.root])?);
        }
        if let Some(first) = project::scan(&project.root.join("native"), "erl")?.first() {
            let file = project.show(format!("native/{first}"));
            let version = crate::VERSION;
            plan.diagnostics.push(
                Diagnostic::warning(format!("beamtalk {version} does not compile {file}"))
                    .with_help("compile native/ with erlc, and put the result on ERL_LIBS"),
            );
        }
        Ok(plan)
    }

    pub fn for_file(file: &LoneFile) -> Result<Self> {
        let path = file.location.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let shown = file.shown.display().to_string();
        let module = naming::lone_module(&path).map_err(|invalid| bad_name(&shown, invalid))?;
        let unit = UnitPlan {
            package: module.clone(),
            kind: UnitKind::Library,
            dependencies: Vec::new(),
            files: vec![SourceFile { path, location: file.location.clone(), shown, module }],
            home: None,
        };
        Ok(Self { units: vec![unit], ..Self::default() })
    }

    fn add(
        &mut self,
        project: &'a Project,
        kind: UnitKind,
        dependencies: Vec<usize>,
    ) -> Result<usize> {
        let name = &project.manifest.package.name;
        let (files, application, output) = if kind == UnitKind::Tests {
            let files = self.discover(project, TEST_FOLDER, naming::test_module)?;
            (files, name.test_application(), project.layout.tests())
        } else {
            let files = self.discover(project, SOURCE_FOLDER, naming::source_module)?;
            (files, name.to_string(), project.layout.package())
        };
        let home = Some(UnitHome { project, application, output });
        self.units.push(UnitPlan { package: name.to_string(), kind, dependencies, files, home });
        Ok(self.units.len() - 1)
    }

    fn discover(
        &mut self,
        project: &Project,
        folder: &str,
        module_of: fn(&str, &str) -> Result<String, InvalidName>,
    ) -> Result<Vec<SourceFile>> {
        let mut files = Vec::new();
        let mut owners = HashMap::new();
        for relative in project::scan(&project.root.join(folder), "bt")? {
            let path = format!("{folder}/{relative}");
            let shown = project.show(&path);
            match module_of(project.manifest.package.name.as_str(), &relative) {
                Err(invalid) => self.diagnostics.push(bad_name(&shown, invalid)),
                Ok(module) => match owners.insert(module.clone(), shown.clone()) {
                    Some(other) => self.diagnostics.push(
                        Diagnostic::error(format!("{other} and {shown} are both module {module}"))
                            .with_help("rename one of the two files"),
                    ),
                    None => {
                        let location = project.root.join(&path);
                        files.push(SourceFile { path, location, shown, module });
                    }
                },
            }
        }
        Ok(files)
    }
}

fn bad_name(shown: &str, invalid: InvalidName) -> Diagnostic {
    Diagnostic::error(format!("{shown} cannot be a module: {}", invalid.message))
        .with_help(format!("rename it; try '{}'", invalid.suggestion))
}
