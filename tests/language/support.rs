//! Programs made of text, with the real standard library.

use std::fs;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use beamtalk::language::syntax::Edition;
use beamtalk::language::{File, FileId, FileIndex, Finding, Location, Program, Unit, UnitKind};
use beamtalk::{Place, Source, render_plainly};
use proptest::test_runner::{Config, RngSeed};

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// The text of every `.bt` file below a folder of the repository.
pub fn sources_in(folder: &str) -> Vec<String> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let entries = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter().map(Result::unwrap);
    let files = entries.filter(|entry| entry.path().extension().is_some_and(|it| it == "bt"));
    files.map(|file| fs::read_to_string(file.path()).unwrap()).collect()
}

fn file(package: &str, path: String, text: &str) -> File {
    File { module: format!("{package}@{path}"), path, index: Arc::new(FileIndex::of(text)) }
}

fn unit(package: &str, kind: UnitKind, files: Vec<File>) -> Unit {
    Unit {
        package: package.into(),
        kind,
        dependencies: Vec::new(),
        strict_deps: false,
        edition: Edition::Original,
        files,
    }
}

static STDLIB: LazyLock<Unit> = LazyLock::new(|| {
    let texts = sources_in("runtime").into_iter().enumerate();
    let files = texts.map(|(number, text)| file("stdlib", format!("{number}.bt"), &text));
    unit("stdlib", UnitKind::Stdlib, files.collect())
});

pub struct World {
    pub program: Program,
    /// Each named `package/path`.
    pub sources: Vec<(FileId, Arc<Source>)>,
}

impl World {
    /// A line `//- package/path` starts a file, and text before any is `app/a.bt`. The package `app`
    /// depends on every other.
    pub fn new(fixture: &str) -> Self {
        let header = if fixture.starts_with("//- ") { "" } else { "//- app/a.bt\n" };
        let (mut units, mut sources) =
            (vec![unit("app", UnitKind::Library, Vec::new())], Vec::new());
        for part in format!("{header}{fixture}").split("//- ").skip(1) {
            let (name, text) = part.split_once('\n').unwrap();
            let (package, path) = name.split_once('/').unwrap();
            let at = units.iter().position(|it| it.package == package).unwrap_or_else(|| {
                units.push(unit(package, UnitKind::Library, Vec::new()));
                units.len() - 1
            });
            sources
                .push((FileId { unit: at, file: units[at].files.len() }, Source::new(name, text)));
            units[at].files.push(file(package, path.into(), text));
        }
        units[0].dependencies = (1..units.len()).collect();
        units.push(STDLIB.clone());
        Self { program: Program::new(units), sources }
    }

    pub fn of_one(text: &str) -> Self {
        let own = unit("app", UnitKind::Library, vec![file("app", "a.bt".into(), text)]);
        let sources = vec![(FileId::default(), Source::new("app/a.bt", text))];
        Self { program: Program::new(vec![own, STDLIB.clone()]), sources }
    }

    /// Those of the first file.
    pub fn findings(&self) -> Vec<Finding> {
        let (id, source) = &self.sources[0];
        self.program.check(*id, &source.text).findings
    }

    /// The findings of the first file, as a user sees them.
    pub fn report(&self) -> String {
        let place = |Location { file, span }| {
            let name = file.map(|file| format!("{}/{}", file.package, file.path));
            let mut sources = self.sources.iter().map(|(_, source)| source);
            let source = sources.find(|it| name.as_ref().is_none_or(|name| *name == it.name))?;
            Some(Place::new(source, span.range()))
        };
        let findings = self.findings().into_iter();
        findings.map(|finding| render_plainly(&finding.map_places(place)) + "\n").collect()
    }
}
