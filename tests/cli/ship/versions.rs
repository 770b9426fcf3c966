use crate::support::Sandbox;

#[test]
fn it_is_shown_set_and_bumped_in_the_manifests_own_layout() {
    let manifest = |version: &str| {
        format!("# Ours.\r\n[package]\r\nversion   = \"{version}\"  # mind\r\nname = 'shop'\r\n")
    };
    let sandbox = Sandbox::new().with("beamtalk.toml", manifest("0.9.9"));
    for (arguments, version) in [
        ("", "0.9.9"),
        ("bump patch", "0.9.10"),
        ("bump minor", "0.10.0"),
        ("bump major", "1.0.0"),
        ("1.1.0-rc.1+abc", "1.1.0-rc.1+abc"),
        ("bump minor", "1.1.0"),
        ("1.1.1-rc.1", "1.1.1-rc.1"),
        ("bump major", "2.0.0"),
    ] {
        let mut command = vec!["version"];
        command.extend(arguments.split_whitespace());
        sandbox.beamtalk(&command).succeeds().stdout_is(&format!("{version}\n"));
        assert_eq!(sandbox.read("beamtalk.toml"), manifest(version));
    }
    sandbox.beamtalk(&["version", "2.1"]).fails().stderr_has("2.1");
    sandbox.beamtalk(&["version", "bump", "tiny"]).exits_with(2).stderr_has("patch");
    assert_eq!(sandbox.read("beamtalk.toml"), manifest("2.0.0"));
    sandbox.beamtalk(&["version", "1.0.0"]).succeeds().stderr_has("lower than 2.0.0");
}

#[test]
fn a_bump_leaves_a_locked_build_working() {
    let sandbox = Sandbox::app("json = '~> 1.0'", "JsonLib id");
    sandbox.release("json", "1.0.0", "");
    sandbox.beamtalk(&["build"]).succeeds();
    sandbox.beamtalk(&["version", "bump", "minor"]).succeeds();
    sandbox.beamtalk(&["build", "--locked"]).succeeds().stderr_has("app v0.2.0");
}
