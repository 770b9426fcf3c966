//! `explain`, and that each example on its pages does what the page says.

use serde_json::Value;

use crate::support::Sandbox;

/// The names in one section of the list.
fn listed(title: &str) -> Vec<String> {
    let list = Sandbox::new().beamtalk(&["explain"]).succeeds().stdout;
    let lines = list.lines().skip_while(|line| *line != title).skip(1);
    lines.map_while(|line| Some(line.split_whitespace().next()?.to_owned())).collect()
}

/// Writes each example under `heading`. A comment on its first line names its file.
fn write_examples(sandbox: &Sandbox, page: &str, heading: &str) {
    let section = page.split("\n## ").find(|it| it.starts_with(heading)).unwrap();
    let fences: Vec<_> = section.split("```").skip(1).step_by(2).collect();
    assert!(!fences.is_empty(), "{page}");
    for fence in fences {
        let code = fence.split_once('\n').unwrap().1;
        let comment = ["// ", "% ", "# "].iter().find_map(|it| code.strip_prefix(it));
        sandbox.write(comment.and_then(|it| it.lines().next()).unwrap_or("src/example.bt"), code);
    }
}

/// The good example is written over the bad one, so it need only show the files that change.
fn assert_examples_hold(name: &str, field: &str, command: &str) {
    let sandbox = Sandbox::package("shop");
    let page = sandbox.beamtalk(&["explain", name]).succeeds().stdout;
    let found = || {
        let stdout = sandbox.beamtalk(&[command, "--message-format", "json"]).stdout;
        Vec::from_iter(stdout.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()))
    };
    write_examples(&sandbox, &page, "Bad");
    let bad = found();
    assert!(bad.iter().any(|it| it[field] == name), "{name}: {bad:#?}");
    write_examples(&sandbox, &page, "Good");
    assert_eq!(found(), [Value::Null; 0], "{name}");
}

#[test]
fn each_rule_finds_its_bad_example_and_nothing_is_said_of_its_good_one() {
    let rules = listed("Lint rules:");
    assert_eq!(rules.len(), beamtalk::language::RULES.len());
    let manual = include_str!("../../docs/linting.md");
    for rule in rules {
        assert_examples_hold(&rule, "rule", "lint");
        assert!(manual.contains(&format!("| `{rule}` |")), "docs/linting.md lacks {rule}");
    }
}

#[test]
fn each_category_is_drawn_by_its_bad_example_and_nothing_is_said_of_its_good_one() {
    let categories = listed("Categories:");
    assert!(categories.iter().any(|it| it == "unused"));
    for category in categories {
        let command = if category == "deprecation" { "build" } else { "lint" };
        assert_examples_hold(&category, "category", command);
    }
}

#[test]
fn a_name_may_be_spelt_as_in_expect_or_as_a_diagnostic_shows_it() {
    let sandbox = Sandbox::new();
    let explain = |name| sandbox.beamtalk(&["explain", name]);
    explain("dead_assignment")
        .succeeds()
        .stdout_has("# dead-assignment\n")
        .stdout_has("`lost-assignment`");
    for name in ["needless_return", "lint/needless-return", "[lint/needless-return]"] {
        explain(name).succeeds().stdout_has("# needless-return\n").stdout_has("category `lint`");
    }
    explain("unusde").fails().stdout_is("").stderr_has("did you mean `unused`?");
    explain("E0308").fails().stderr_has("`beamtalk explain` lists them");
}
