//! What a finished build offers to the commands that run it.

use std::path::PathBuf;

use super::plan::Plan;
use crate::beam::Erlang;
use crate::compiler::{self, Program};
use crate::project::Project;

pub struct Built {
    pub erlang: Erlang,
    /// The folder for `ERL_LIBS`.
    pub lib: PathBuf,
    /// The `ebin` of every application in `lib`, in the order of the search.
    pub code_path: Vec<PathBuf>,
    /// The package's application. Starting it starts all that it needs.
    pub application: String,
    /// The class named by `[application]`.
    pub supervisor: Option<String>,
    /// The classes in `src/`.
    pub classes: Vec<Class>,
    /// Present when the request asked for tests.
    pub tests: Option<Tests>,
    program: Program,
    /// The unit from which names are looked up: the tests if they were built, else the package.
    viewpoint: usize,
}

#[derive(Debug)]
pub struct Class {
    pub name: String,
    pub module: String,
    pub is_abstract: bool,
    /// Its own, not those that it inherits.
    pub class_selectors: Vec<String>,
}

#[derive(Debug)]
pub struct Tests {
    /// The name of the `.app` in `ebin`. Loading it tells the runtime of the test classes.
    pub application: String,
    pub ebin: PathBuf,
    /// Sorted by path. Fixtures are among them.
    pub files: Vec<TestFile>,
}

#[derive(Debug)]
pub struct TestFile {
    /// Relative to the package, as in `test/counter_test.bt`.
    pub path: String,
    pub module: String,
    pub class: Option<Class>,
}

impl Built {
    pub(super) fn new(
        project: &Project,
        plan: &Plan<'_>,
        program: Program,
        erlang: Erlang,
    ) -> Self {
        let name = &project.manifest.package.name;
        let lib = project.layout.lib();
        let tests = plan.tests.map(|unit| Tests {
            application: name.test_application(),
            ebin: project.layout.tests().ebin(),
            files: program.units()[unit].files.iter().map(test_file).collect(),
        });
        let applications = [name.as_str()].into_iter().chain(super::runtime::APPLICATIONS);
        Self {
            erlang,
            code_path: applications.map(|application| lib.join(application).join("ebin")).collect(),
            lib,
            application: name.to_string(),
            supervisor: project.manifest.application.as_ref().map(|a| a.supervisor.clone()),
            classes: program.units()[plan.root].files.iter().filter_map(class_in).collect(),
            tests,
            viewpoint: plan.tests.unwrap_or(plan.root),
            program,
        }
    }

    pub fn descends_from(&self, class: &str, ancestor: &str) -> bool {
        self.program.descends_from(self.viewpoint, class, ancestor)
    }

    /// Counts inherited methods, and the standard library's classes. `None`: no such class.
    pub fn understands_class_side(&self, class: &str, selector: &str) -> Option<bool> {
        self.program.understands_class_side(self.viewpoint, class, selector)
    }
}

fn test_file(file: &compiler::File) -> TestFile {
    TestFile { path: file.path.clone(), module: file.module.clone(), class: class_in(file) }
}

fn class_in(file: &compiler::File) -> Option<Class> {
    let class = file.interface.class.as_ref()?;
    Some(Class {
        name: class.name.clone(),
        module: file.module.clone(),
        is_abstract: class.is_abstract,
        class_selectors: class.class_methods.iter().map(|method| method.selector.clone()).collect(),
    })
}
