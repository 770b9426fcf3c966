//! The files of a new package.

use super::Kind;
use crate::naming::PackageName;
use crate::project::manifest;
use crate::{build, language};

pub struct File {
    pub path: String,
    pub text: String,
    /// Whether it is example code, which the manifest does not name.
    pub is_sample: bool,
}

const MANIFEST: (&str, &str) = (manifest::FILE_NAME, include_str!("templates/manifest.toml"));
const README: (&str, &str) = ("README.md", include_str!("templates/readme.md"));
pub const GITIGNORE: (&str, &str) = (".gitignore", include_str!("templates/gitignore"));
const WORKFLOW: (&str, &str) = (".github/workflows/ci.yml", include_str!("templates/workflow.yml"));
const MAIN: (&str, &str) = ("src/main.bt", include_str!("templates/main.bt"));
const MAIN_TEST: (&str, &str) = ("test/main_test.bt", include_str!("templates/main_test.bt"));
const CLASS: (&str, &str) = ("src/{{name}}.bt", include_str!("templates/library.bt"));
const CLASS_TEST: (&str, &str) =
    ("test/{{name}}_test.bt", include_str!("templates/library_test.bt"));

/// The manifest comes last, so a folder is a package only once it is whole.
const PROGRAM: &[(&str, &str)] = &[README, GITIGNORE, WORKFLOW, MAIN, MAIN_TEST, MANIFEST];
const LIBRARY: &[(&str, &str)] = &[README, GITIGNORE, WORKFLOW, CLASS, CLASS_TEST, MANIFEST];
const APPLICATION: &[(&str, &str)] = &[
    README,
    GITIGNORE,
    WORKFLOW,
    MAIN,
    MAIN_TEST,
    ("src/{{name}}_sup.bt", include_str!("templates/supervisor.bt")),
    ("src/{{name}}_worker.bt", include_str!("templates/worker.bt")),
    (manifest::FILE_NAME, include_str!("templates/app_manifest.toml")),
];

pub fn files(name: &PackageName, kind: Kind) -> Vec<File> {
    let (templates, class) = match kind {
        Kind::Program => (PROGRAM, name.to_class_name()),
        Kind::Application => (APPLICATION, name.to_class_name()),
        Kind::Library => (LIBRARY, library_class(name)),
    };
    let commands = next_steps(kind).join("\n");
    let fill = |template: &str| {
        (template.replace("{{name}}", name.as_str()))
            .replace("{{Class}}", &class)
            .replace("{{commands}}", &commands)
    };
    let file = |template: &(&str, &str)| File {
        path: fill(template.0),
        text: formatted(template.0, fill(template.1)),
        is_sample: [MAIN, MAIN_TEST, CLASS, CLASS_TEST].contains(template),
    };
    templates.iter().map(file).collect()
}

/// Where a line of code breaks depends on the length of the package's name.
fn formatted(path: &str, text: String) -> String {
    if path.ends_with(".bt") { language::format(&text).unwrap_or(text) } else { text }
}

pub fn next_steps(kind: Kind) -> [&'static str; 2] {
    match kind {
        Kind::Library => ["beamtalk build", "beamtalk test"],
        Kind::Program | Kind::Application => ["beamtalk run", "beamtalk test"],
    }
}

/// A package called `json` may not define the standard library's `Json`.
fn library_class(name: &PackageName) -> String {
    let class = name.to_class_name();
    if build::stdlib_defines(&class) { class + "Lib" } else { class }
}
