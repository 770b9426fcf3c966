use crate::support::Sandbox;

#[test]
fn each_config_lies_over_the_last_and_keeps_its_own_places() {
    let sandbox =
        Sandbox::app("json = { git = '../gone', tag = 'v1' }", "Program version ++ JsonLib id")
            .with("a.toml", "[package]\nversion = '2.0.0'\n[dependencies.json]\npath = '../json'\n")
            .with("b.toml", "package.version = '3.0.0'\n")
            .with("bad.toml", "\n[package]\nversion = 'x'\n");
    sandbox.library("json", "1.0.0", "");
    let manifest = sandbox.read("beamtalk.toml");
    sandbox
        .beamtalk(&["--config", "a.toml", "run", "--config=b.toml"])
        .succeeds()
        .stdout_is("3.0.0json 1.0.0\n");
    sandbox
        .beamtalk(&["run", "--config", "b.toml", "--config", "a.toml"])
        .stdout_is("2.0.0json 1.0.0\n");
    sandbox.beamtalk(&["check", "--config", "bad.toml"]).fails().stderr_has("bad.toml:3:11");
    sandbox.beamtalk(&["check", "--config", "b.toml"]).fails().stderr_has("beamtalk.toml:5:1");
    sandbox
        .beamtalk(&["check", "--config", "none.toml"])
        .fails()
        .stderr_has("could not read none.toml");
    assert_eq!(sandbox.read("beamtalk.toml"), manifest);
}

#[test]
fn a_build_script_prints_the_manifest() {
    let script = |body: &str| format!("Object subclass: Build\n  class run =>\n    {body}\n");
    let prints = |version: &str| {
        script(&format!(
            "Console printLine: \"[package]\"\n    Console printLine: \"name = 'made'\"\n    Console printLine: \"version = '{version}'\""
        ))
    };
    let sandbox = Sandbox::new().with("build.bt", prints("{6 * 7}.0.0"));
    sandbox.print("(Package named: self packageName) version");
    let run = || sandbox.beamtalk(&["run", "--build-script"]);
    run().succeeds().stdout_is("42.0.0\n");
    sandbox
        .beamtalk(&["--build-script", "deps", "add", "a"])
        .fails()
        .stderr_has("no manifest to edit");
    sandbox.write("build.bt", prints("x"));
    run().fails().stderr_has("the output of build.bt:3:11");
    sandbox.write("build.bt", script("1 / 0"));
    run().fails().stderr_has("build.bt:3").stderr_has("build.bt failed");
    sandbox.remove("build.bt");
    run().fails().stderr_has("no build.bt");
}
