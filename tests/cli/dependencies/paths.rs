use std::os::unix::fs::symlink;

use crate::support::{Sandbox, manifest};

fn with_utils() -> Sandbox {
    let app = Sandbox::app(r#"utils = { path = "../utils" }"#, "UtilsLib id");
    app.library("utils", "1.0.0", r#"base = { path = "../base" }"#);
    app.library("base", "0.3.0", "");
    app
}

#[test]
fn each_dependency_is_an_application_that_starts_first() {
    let app = with_utils().with("../base/priv/data.txt", "kept");
    app.prints("utils 1.0.0");
    assert!(!app.exists("beamtalk.lock") && !app.exists("../utils/_build"));
    app.erlang("{ok, Started} = application:ensure_all_started(app), lists:nthtail(2, Started)")
        .stdout_is("[base,utils,app]");
    app.erlang(r#"file:read_file(code:priv_dir(base) ++ "/data.txt")"#).stdout_has("kept");
    assert_eq!(app.count_vms(&["build"]), 0);
}

#[test]
fn an_edit_to_a_dependency_is_built_and_a_removed_one_leaves_the_code_path() {
    let app = with_utils();
    app.prints("utils 1.0.0");
    app.tag("extra", "2.0.0", "");
    app.library("utils", "1.1.0", r#"extra = { git = "$UP/extra" }"#);
    app.prints("utils 1.1.0");
    assert!(app.read("beamtalk.lock").contains("extra") && !app.exists("_build/dev/lib/base"));
    app.depend_on("");
    app.beamtalk(&["run"]).fails().stderr_has("unknown class `UtilsLib`");
    assert!(!app.exists("_build/dev/lib/utils") && !app.read("beamtalk.lock").contains("extra"));
}

#[test]
fn dev_dependencies_reach_only_the_roots_tests() {
    let app = Sandbox::app("[dev-dependencies]\nhelp = { path = \"../help\" }", "HelpLib id");
    let rest = "app = { path = \"../work\" }\n[dev-dependencies]\nnone = { path = \"../none\" }";
    app.library("help", "1.0.0", rest);
    app.append("../help/beamtalk.toml", "[application]\nsupervisor = \"HelpSup\"\n");
    app.write("../help/src/sup.bt", "Supervisor subclass: HelpSup\n  class children => #()\n");
    let test = "TestCase subclass: ATest\n  testIt =>\n    self assert: HelpLib id equals: \
                \"help 1.0.0\"\n    self deny: HelpSup current isNil\n";
    app.write("test/a_test.bt", test);
    app.beamtalk(&["test"]).succeeds().stdout_has("1 passed");
    app.beamtalk(&["run"]).fails().stderr_has("unknown class `HelpLib`");
    assert!(!app.read("_build/dev/ebin/app.app").contains("help"));
    assert!(!app.exists("_build/dev/lib/help"));
}

#[test]
fn a_patch_replaces_a_package_everywhere() {
    let app = with_utils();
    app.library("utils", "1.0.0", r#"base = "~> 9.0""#);
    app.append("beamtalk.toml", "[patch]\nbase = { path = \"../base\" }\nspare = \"1.0.0\"\n");
    app.print("BaseLib id");
    app.beamtalk(&["run"]).stdout_is("base 0.3.0\n").stderr_has("nothing depends on spare");
}

#[test]
fn one_folder_behind_two_links_counts_once_and_two_folders_clash() {
    let app = with_utils();
    symlink(app.path("../base"), app.path("../alias")).unwrap();
    app.append("beamtalk.toml", "base = { path = \"../alias\" }\n");
    app.prints("utils 1.0.0");
    app.remove("../alias");
    app.write("../alias/beamtalk.toml", manifest("base", "0.4.0", ""));
    (app.beamtalk(&["build"]).fails().stderr_has("base comes from two different sources"))
        .stderr_has("app → base (path: ../alias)")
        .stderr_has("app → utils → base (path: ../base)")
        .stderr_has("the other source is given here")
        .stderr_has("../utils/beamtalk.toml:5:1");
}

#[test]
fn a_broken_graph_points_at_the_line_and_names_the_way() {
    let app = with_utils();
    for (line, message) in [
        (r#"utils = { path = "../utils" }"#, "cycle: app → utils → base → utils"),
        (r#"base = { path = "." }"#, "cycle: app → utils → base → base"),
        (r#"lost = { path = "../lost" }"#, "no folder ../lost"),
        (r#"lost = { path = "../lost" }"#, "app → utils → base → lost"),
        (r#"other = { path = "../utils" }"#, "other is a package named utils"),
        (r#"Bad = "1.0.0""#, "not a valid package name"),
        (r#"odd = "1.0""#, r#"write "~> 1.0" or "1.0.0""#),
        (r#"odd = { path = "a", git = "b" }"#, "both `path` and `git`"),
        (r#"odd = { tag = "v1" }"#, "`tag` needs a `git` URL"),
        ("odd = {}", "does not say where"),
    ] {
        app.library("base", "0.3.0", line);
        app.beamtalk(&["check"]).fails().stderr_has(message).stderr_has("../base/beamtalk.toml:5:");
    }
}
