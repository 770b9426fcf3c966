//! Runs the programs in `types/*.md`, which specify the checker.
//!
//! A line ends in `// : Type` to give the type of the expression that starts it, and in
//! `// warning: text` for each finding on it. Any other finding fails the test.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use beamtalk::language::{ExpressionType, FileId, Finding};
use beamtalk::{Place, Source};

use crate::support::World;

/// Unused variables and lints have tests of their own.
fn is_about_types(finding: &Finding) -> bool {
    let is_unused = finding.category.is_some_and(|it| it.name() == "unused");
    finding.severity.name() != "lint" && (!is_unused || finding.message.contains("@expect"))
}

fn faults_in(world: &World, id: FileId, source: &Arc<Source>) -> Vec<String> {
    let findings =
        world.program.check(id, &source.text).findings.into_iter().filter(is_about_types);
    let describe = |it: Finding| {
        let line = Place::new(source, it.span().range()).line_and_column().0;
        (line, format!("{}: {} / {}", it.severity.name(), it.message, it.help.unwrap_or_default()))
    };
    let mut findings: Vec<_> = findings.map(describe).collect();
    let classes = world.program.expression_types(id, &source.text);
    let (mut faults, mut offset) = (Vec::new(), 0);
    for (number, line) in (1..).zip(source.text.split_inclusive('\n')) {
        let start = offset + line.len() - line.trim_start().len();
        offset += line.len();
        for claim in line.trim_end().split(" // ").skip(1) {
            let (kind, text) = claim.split_once(": ").unwrap();
            if kind.is_empty() {
                let mut all = classes.iter().flat_map(|it| &it.expressions);
                let found = match all.find(|(span, _)| span.start as usize >= start) {
                    Some((_, ExpressionType::Known(name))) => name,
                    _ => "Dynamic",
                };
                faults.extend((found != text).then(|| format!("{} is {found}", line.trim())));
                continue;
            }
            let is_it =
                |(at, it): &(_, String)| *at == number && it.starts_with(kind) && it.contains(text);
            match findings.iter().position(is_it) {
                Some(at) => drop(findings.remove(at)),
                None => faults.push(format!("not found: {}", line.trim())),
            }
        }
    }
    let line = |number: usize| source.text.lines().nth(number - 1).unwrap().trim();
    faults.extend(findings.iter().map(|(at, it)| format!("unexpected: {it}\n  at {}", line(*at))));
    faults
}

fn run(page: &str) {
    let path =
        Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/language/types/{page}.md"));
    let page = fs::read_to_string(path).unwrap();
    let programs: Vec<_> =
        page.split("```").filter_map(|it| it.strip_prefix("beamtalk\n")).collect();
    assert!(!programs.is_empty());
    let mut faults = Vec::new();
    for world in programs.into_iter().map(World::new) {
        faults.extend(world.sources.iter().flat_map(|(id, source)| faults_in(&world, *id, source)));
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

macro_rules! pages {
    ($($page:ident),*) => {
        $(#[test]
        fn $page() {
            run(stringify!($page));
        })*
    };
}

pages!(
    expressions,
    selectors,
    declarations,
    generics,
    unions,
    narrowing,
    matches,
    protocols,
    actors,
    expectations
);
