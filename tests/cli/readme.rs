//! The README says what is true.

use std::fs;
use std::path::Path;

use crate::support::Sandbox;

const README: &str = include_str!("../../README.md");

#[test]
fn the_first_program_prints_what_the_readme_says() {
    let source = README.split("```beamtalk\n").nth(1).unwrap().split("```").next().unwrap();
    let sandbox = Sandbox::package("hello").with("src/counter.bt", source);
    let ran = sandbox.beamtalk(&["run", "Counter", "demo"]).succeeds().stderr_lacks("warning");
    assert!(README.contains(&format!("prints `{}`", ran.stdout.trim_end())), "{}", ran.stdout);
}

#[test]
fn the_readme_links_to_every_page_of_the_docs() {
    for page in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs")).unwrap() {
        let link = format!("(docs/{})", page.unwrap().file_name().display());
        assert!(README.contains(&link), "add {link} to the table in README.md");
    }
}
