//! `check` looks again only at the files that a change can affect.

use std::fs;

use crate::support::{Outcome, Sandbox};

const PRICES: &str = "Object subclass: Prices\n  class of: item => 1\n";

fn checked_shop() -> Sandbox {
    let sandbox = Sandbox::package("shop")
        .with("src/prices.bt", PRICES)
        .with("src/till.bt", "Object subclass: Till\n  class total => Prices of: #tea\n")
        .with("src/door.bt", "Object subclass: Door\n  class open => true\n");
    checks(&sandbox, &["src/door.bt", "src/prices.bt", "src/till.bt"]).succeeds();
    sandbox
}

#[track_caller]
fn checks(sandbox: &Sandbox, files: &[&str]) -> Outcome {
    let outcome = sandbox.beamtalk(&["check", "--verbose"]);
    let lines = outcome.stderr.lines();
    let checked = lines.filter_map(|line| line.strip_prefix("    checked ")?.split(' ').next());
    assert_eq!(Vec::from_iter(checked), files, "{}", outcome.stderr);
    outcome
}

#[test]
fn a_new_body_or_a_new_method_is_checked_alone() {
    let sandbox = checked_shop();
    checks(&sandbox, &[]).succeeds();
    sandbox.write("src/prices.bt", PRICES.replace('1', "2"));
    checks(&sandbox, &["src/prices.bt"]).succeeds();
    sandbox.append("src/prices.bt", "  class tax => 3\n");
    checks(&sandbox, &["src/prices.bt"]).succeeds();
    assert!(!sandbox.exists("_build"));
}

#[test]
fn a_removed_method_or_class_is_noticed_by_its_users_and_reported_every_time() {
    let sandbox = checked_shop();
    sandbox.write("src/prices.bt", PRICES.replace("of:", "for:"));
    checks(&sandbox, &["src/prices.bt", "src/till.bt"]).stderr_has("does not understand `of:`");
    checks(&sandbox, &[]).stderr_has("does not understand `of:`");
    fs::remove_file(sandbox.path("src/prices.bt")).unwrap();
    checks(&sandbox, &["src/till.bt"]).stderr_has("unknown class `Prices`");
}

#[test]
fn a_label_follows_a_declaration_that_moves_in_another_package() {
    let sandbox = Sandbox::package("shop");
    let locker = "Actor subclass: Locker\n  internal empty => 0\n";
    sandbox.write("../safe/beamtalk.toml", "[package]\nname = 'safe'\nversion = '1.0.0'\n");
    sandbox.write("../safe/src/locker.bt", locker);
    sandbox.append("beamtalk.toml", "[dependencies]\nsafe = { path = '../safe' }\n");
    sandbox.write("src/main.bt", "Object subclass: Main\n  class run => Locker spawn empty!\n");
    sandbox.beamtalk(&["check"]).fails().stderr_has("internal").stderr_has("locker.bt:2:12");
    sandbox.write("../safe/src/locker.bt", format!("// Keeps things.\n{locker}"));
    sandbox.beamtalk(&["check"]).fails().stderr_has("locker.bt:3:12");
}

#[test]
fn a_build_compiles_a_sender_again_once_its_method_exists() {
    let sandbox = checked_shop();
    sandbox
        .write("src/main.bt", "Object subclass: Main\n  class run => Console print: Prices tax\n");
    sandbox.beamtalk(&["run"]).fails();
    sandbox.append("src/prices.bt", "  class tax => 3\n");
    let outcome = sandbox.beamtalk(&["run"]).succeeds().stdout_is("3");
    outcome.stderr_has("Compiling main.bt").stderr_lacks("till.bt").stderr_lacks("understand");
}
