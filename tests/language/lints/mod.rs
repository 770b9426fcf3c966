//! What each lint rule finds, what it leaves alone, and what its fix makes.

mod erlang;
mod fixes;
mod mistakes;
mod style;
mod types;

use beamtalk::language::{Finding, Location, fixed};
use beamtalk::{Place, render_plainly};

use crate::support::World;

fn methods(bodies: &[&str]) -> Vec<String> {
    bodies.iter().map(|body| method(body)).collect()
}

/// A class whose method `go:with:` has these statements.
fn method(body: &str) -> String {
    format!("Object subclass: A\n  go: a with: b =>\n    {}\n", body.replace('\n', "\n    "))
}

/// What `rule` finds in the first file, which must have no error.
fn lints(rule: &str, fixture: &str) -> Vec<Finding> {
    let world = World::new(fixture);
    let (id, source) = &world.sources[0];
    let outcome = world.program.check(*id, &source.text);
    assert!(!outcome.findings.iter().any(Finding::is_error), "{}", world.report());
    outcome.lints.into_iter().filter(|lint| lint.rule.as_deref() == Some(rule)).collect()
}

/// What a user sees of `rule`, which must find something in each fixture.
fn report(rule: &str, fixtures: &[String]) -> String {
    let mut report = String::new();
    for fixture in fixtures {
        let (found, world) = (lints(rule, fixture), World::new(fixture));
        assert!(!found.is_empty(), "{fixture}");
        let place = |Location { span, .. }| Some(Place::new(&world.sources[0].1, span.range()));
        report.extend(found.into_iter().map(|it| render_plainly(&it.map_places(place)) + "\n"));
    }
    report
}

#[track_caller]
fn assert_silent(rule: &str, fixtures: &[String]) {
    for fixture in fixtures {
        assert_eq!(lints(rule, fixture), [], "{fixture}");
    }
}

/// Each pair is a method's body, before and after every fix of `rule`.
#[track_caller]
fn assert_fixes(rule: &str, pairs: &[(&str, &str)]) {
    for (before, after) in pairs {
        let mut text = method(before);
        while let Some((new, _)) = fixed(&text, lints(rule, &text).iter().map(|it| &it.edits[..])) {
            text = new;
        }
        assert_eq!(text, method(after));
    }
}

#[test]
fn a_file_with_a_syntax_error_gets_no_lints() {
    let world = World::new("Object subclass: A\n  one => ^1\n  two => (2\n");
    let (id, source) = &world.sources[0];
    assert_eq!(world.program.check(*id, &source.text).lints, []);
}

#[test]
fn expect_silences_a_lint() {
    assert_silent("needless-return", &[method("@expect lint\n^a + b")]);
}
