//! What a finished build offers to the commands that run it.

use std::path::PathBuf;
use std::sync::Arc;

use super::erlang_calls::Catalog;
use super::plan::Plan;
use super::report::entries::problem_with_entry;
use super::runtime::Runtime;
use crate::deps::Graph;
use crate::diagnostics::Result;
use crate::erlang::Erlang;
use crate::language::{self, Program};
use crate::project::workspace::Locks;
use crate::project::{Entry, Project};

pub struct Built {
    pub project: Arc<Project>,
    pub erlang: Erlang,
    /// The `ebin` of every application that was built, in the order of the search.
    pub code_path: Vec<PathBuf>,
    /// Sorted by path, and empty unless the request asked for tests. Fixtures are among them.
    pub test_files: Vec<TestFile>,
    /// Those of the Beamtalk packages, and of the tests.
    pub applications: Vec<String>,
    /// The Hex packages whose files name the folder that they were built in.
    pub unrelocatable: Vec<String>,
    /// Keeps other commands out of `_build`, until it is taken or dropped.
    pub locks: Option<Arc<Locks>>,
    pub program: Program,
    /// Where its Erlang modules come from.
    pub catalog: Arc<Catalog>,
    /// The unit from which names are looked up: the tests if they were built, else the package.
    pub root_unit: usize,
}

#[derive(Debug)]
pub struct TestFile {
    /// Relative to the package, as in `test/counter_test.bt`.
    pub path: String,
    pub module: String,
    pub class: Option<String>,
}

impl Built {
    pub(super) fn new(
        graph: &Graph,
        plan: &Plan<'_>,
        program: Program,
        erlang: Erlang,
        runtime: &Runtime<'_>,
    ) -> Self {
        let project = &graph.packages[graph.root].project;
        let lib = project.layout.lib();
        let ebin_in_lib = |application: &str| lib.join(application).join("ebin");
        let homes = plan.units.iter().rev().filter_map(|unit| unit.home.as_ref());
        // `code:priv_dir/1` finds only an application whose folder has its name.
        let ebins = homes.map(|home| match home.application == project.name().as_str() {
            true => ebin_in_lib(&home.application),
            false => home.output.ebin(),
        });
        let hex = plan.hex.iter().map(|&index| &graph.hex[index].application);
        let ebins = ebins.chain(hex.map(|name| project.layout.hex_application(name).join("ebin")));
        let test_files = plan.tests.iter().flat_map(|&unit| &program.units()[unit].files);
        let native_tests = plan.tests.iter().flat_map(|&unit| &plan.units[unit].native);
        let native_tests = native_tests.map(|file| TestFile {
            path: file.path.clone(),
            module: file.module.clone(),
            class: None,
        });
        Self {
            project: Arc::clone(project),
            erlang,
            applications: plan.homes().map(|(_, home)| home.application.clone()).collect(),
            unrelocatable: Vec::new(),
            locks: None,
            code_path: ebins.chain(super::runtime::APPLICATIONS.map(ebin_in_lib)).collect(),
            test_files: native_tests.chain(test_files.map(test_file)).collect(),
            root_unit: plan.tests.or(plan.root).unwrap_or_default(),
            program,
            catalog: Catalog::of(plan, runtime).into(),
        }
    }

    /// Those of the package itself.
    pub fn classes(&self) -> impl Iterator<Item = &str> {
        let files = self.program.units()[self.root_unit].files.iter();
        files.filter_map(|file| file.index.outline.class.as_deref())
    }

    pub fn descends_from(&self, class: &str, ancestor: &str) -> bool {
        self.program.descends_from(self.root_unit, class, ancestor)
    }

    /// Fails unless the package can be started with `entry`.
    pub fn check_entry(&self, entry: &Entry) -> Result<()> {
        let problem =
            problem_with_entry(entry, &self.project.manifest, &self.program, self.root_unit);
        problem.map_or(Ok(()), |problem| Err(problem.into()))
    }
}

fn test_file(file: &language::File) -> TestFile {
    let class = file.index.outline.class.clone();
    TestFile { path: file.path.clone(), module: file.module.clone(), class }
}
