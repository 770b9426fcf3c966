use crate::support::{Run, Sandbox};

const GENERATE: &str = "echo ran >> runs; echo noise; mkdir -p src; \
    printf 'Object subclass: Made\\n  class n => 7\\n' > src/made.bt";

#[test]
fn a_script_gets_whole_arguments_its_folder_and_this_binary() {
    let sandbox = Sandbox::app("", "1");
    sandbox.append(
        "beamtalk.toml",
        r#"
[scripts]
show = "printf '[%s]'"
outer = "beamtalk script show \"${PWD##*/}\""
second = 'echo "$2"; exit 7'
"#,
    );
    let arguments = ["script", "show", "a b", "--quiet", "$(x); '", ""];
    sandbox.beamtalk(&arguments).succeeds().stdout_is("[a b][--quiet][$(x); '][]");
    sandbox
        .command(&["script", "outer"])
        .current_dir(sandbox.path("src"))
        .run()
        .stdout_is("[work]");
    sandbox.beamtalk(&["script", "second", "a", "b"]).exits_with(7).stdout_is("b\n");
    sandbox
        .beamtalk(&["script"])
        .succeeds()
        .stdout_has("show    printf")
        .stdout_has("second  echo");
    sandbox.beamtalk(&["script", "shwo"]).fails().stderr_has("did you mean `show`");
}

#[test]
fn prebuild_runs_before_sources_are_found_and_does_not_recurse() {
    let sandbox = Sandbox::app("", "Made n").with("generate", GENERATE);
    sandbox.append("beamtalk.toml", "[scripts]\nprebuild = 'sh generate && beamtalk build'\n");
    sandbox.prints("7");
    assert_eq!(sandbox.read("runs"), "ran\n");
    sandbox.write("generate", "exit 3");
    sandbox
        .beamtalk(&["build"])
        .fails()
        .stderr_has("script of app failed")
        .stderr_has("beamtalk.toml:7:1");
}

#[test]
fn a_fetched_prebuild_needs_the_roots_leave_and_runs_in_a_copy() {
    let sandbox =
        Sandbox::app("mid = { git = '../mid' }", "Made n").with("../gen/generate", GENERATE);
    sandbox.tag("gen", "1.0.0", "[scripts]\nprebuild = 'sh generate'");
    sandbox.tag("mid", "1.0.0", "gen = { git = '$UP/gen', allow-scripts = true }");
    sandbox
        .beamtalk(&["run"])
        .fails()
        .stderr_has("of gen was not run")
        .stderr_has("allow-scripts = true");

    sandbox.depend_on("gen = { git = '../gen', allow-scripts = true }");
    sandbox.prints("7");
    sandbox.beamtalk(&["build"]).succeeds().stderr_lacks("prebuild");
    let cached = walkdir::WalkDir::new(sandbox.home.join("cache/v1/checkouts")).into_iter();
    assert!(!cached.flatten().any(|entry| entry.file_name() == "made.bt"));
    sandbox.depend_on("gen = { git = '../gen' }");
    sandbox.beamtalk(&["run"]).fails();

    sandbox.depend_on("gen = { path = '../gen' }");
    sandbox.prints("7");
    assert!(sandbox.exists("../gen/src/made.bt"));
}
