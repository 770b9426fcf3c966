//! `test PATH`, for tests that are not in `test/`.

use crate::support::{Run, Sandbox};

fn test_case(class: &str, parent: &str, expected: u32) -> String {
    format!("{parent} subclass: {class}\n  testLoad => self assert: Load size equals: {expected}\n")
}

/// `test/` and `folder` each have a fixture `Load`, and a file `load_test.bt`.
fn with_suite_in(folder: &str) -> Sandbox {
    let fixture = |size| format!("Object subclass: Load\n  class size => Lift cars * {size}\n");
    let base = "abstract TestCase subclass: Long\n";
    Sandbox::package("tower")
        .with("src/lift.bt", "Object subclass: Lift\n  class cars => 2\n")
        .with("test/fixtures/load.bt", fixture(1))
        .with("test/load_test.bt", test_case("LoadTest", "TestCase", 2))
        .with(&format!("{folder}/fixtures/load.bt"), fixture(50))
        .with(&format!("{folder}/fixtures/red.bt"), test_case("RedTest", "TestCase", 0))
        .with(&format!("{folder}/long.bt"), base)
        .with(&format!("{folder}/load_test.bt"), test_case("FullTest", "Long", 100))
        .with(&format!("{folder}/night/rush_test.bt"), test_case("RushTest", "TestCase", 100))
}

#[test]
fn a_folder_or_a_file_runs_with_its_own_fixtures() {
    for folder in ["slow tests", "../outside"] {
        let sandbox = with_suite_in(folder);
        for (below, passed) in [("", 2), ("/load_test.bt", 1), ("/night", 1)] {
            let tested = sandbox.beamtalk(&["test", &format!("{folder}{below}")]).succeeds();
            tested.stdout_has(&format!("{passed} passed, 0 failed")).stderr_lacks("warning");
        }
        let red = sandbox.beamtalk(&["test", &format!("{folder}/fixtures/red.bt")]).fails();
        red.stdout_has(&format!("{folder}/fixtures/red.bt:2"));
    }
}

#[test]
fn the_usual_tests_neither_see_them_nor_are_built_again() {
    let sandbox = with_suite_in("stress");
    sandbox.beamtalk(&["test"]).succeeds().stdout_has("1 passed, 0 failed");
    sandbox.command(&["test", "."]).current_dir(sandbox.path("stress")).run().succeeds();
    sandbox.beamtalk(&["test", "."]).succeeds().stdout_has("1 passed").stderr_lacks("Compiling");
    sandbox.beamtalk(&["test", "src"]).fails().stderr_has("no tests found in src");

    sandbox.remove("stress");
    sandbox.write("stress/load_test.bt", test_case("OtherTest", "TestCase", 2));
    sandbox.write("smoke_test.bt", test_case("SmokeTest", "TestCase", 2));
    let all = sandbox.beamtalk(&["test", "test", "stress", "smoke_test.bt"]).succeeds();
    all.stdout_has("3 passed, 0 failed");
}
