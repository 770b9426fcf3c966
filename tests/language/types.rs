//! Runs the programs in `types/*.md`, which specify the checker.
//!
//! A line ends in `// : Type` to give the type of the expression that starts it, and in
//! `// warning: text` for each finding on it. Any other finding fails the test.

use std::fs;
use std::path::Path;
use std::sync::Arc;
use std::thread;

use beamtalk::language::{ExpressionType, FileId, Finding, Location, STACK_SIZE};
use beamtalk::{Place, Source, render_plainly};

use crate::support::{World, sources_in};

/// Unused variables have tests of their own.
fn is_about_types(finding: &Finding) -> bool {
    let is_unused = finding.category.is_some_and(|it| it.name() == "unused");
    !is_unused || finding.message.contains("@expect")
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
    expectations,
    newer_syntax,
    traits
);

#[test]
fn the_standard_library_has_no_finding_and_no_lint() {
    let World { program, .. } = World::of_one("");
    let mut faults = String::new();
    for (file, text) in sources_in("runtime").iter().enumerate() {
        let outcome = program.check(FileId { unit: 1, file }, text);
        for finding in outcome.findings.into_iter().chain(outcome.lints) {
            let place =
                |it: Location| Some(Place::new(&Source::new("stdlib", text), it.span.range()));
            faults += &render_plainly(&finding.map_places(place));
        }
    }
    assert!(faults.is_empty(), "{faults}");
}

/// Each would take for ever, or overflow the stack, if a type or a loop were followed to its end.
#[test]
fn types_and_loops_that_grow_without_end_are_given_up() {
    let lines =
        |count: usize, line: &dyn Fn(usize) -> String| String::from_iter((1..=count).map(line));
    let method =
        |body: String| format!("Object subclass: A\n  go: x =>\n    v := 1\n{body}\n    v\n");
    let nested = |open: &str, inner: &str, close: &str| {
        format!("    {}", open.repeat(40)) + inner + &close.repeat(40)
    };
    let programs = [
        method("    v := {v, v}\n".repeat(200)),
        method("    v := #(v, [v])\n".repeat(200)),
        method(nested("x do: [:e | v := #(v). ", "v := {v, e}", "]")),
        method(nested("[x] whileTrue: [v := #(v). ", "v := #a", "]")),
        method(nested("#(1) inject: 0 into: [:a :e | {a, ", "1", "}]")),
        method(String::new())
            + &lines(3000, &|n| format!("  m{n} => #(self m{})\n", n + 1))
            + "  m3001 => self m1\n",
        "Object subclass: A\n  go: x :: T200 => self go: x\ntype T0 = Integer\n".replace('T', "Tt")
            + &lines(200, &|n| format!("type Tt{n} = Tuple(Tt{0}, Tt{0}) | List(Tt{0})\n", n - 1)),
        "Value subclass: A(T :: A(T))\n  next -> A(A(T)) => self next\n  go => self".to_owned()
            + &" next".repeat(500),
    ];
    for program in programs {
        let check = move || World::new(&program).report();
        let report =
            thread::Builder::new().stack_size(STACK_SIZE).spawn(check).unwrap().join().unwrap();
        assert!(!report.contains("error:") && !report.contains("[type]"), "{report}");
    }
}
