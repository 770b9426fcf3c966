use crate::support::Sandbox;

/// The usual index has `fast` 1.0.0, and `../index` has 2.0.0 as `Acme_Corp/fast`.
fn app() -> Sandbox {
    let sandbox = Sandbox::app("", "1");
    sandbox.release("fast", "1.0.0", "");
    sandbox.tag("fast", "2.0.0", "");
    sandbox.with(
        "../index/packages/Acme_Corp/fast.toml",
        "[[versions]]\nversion = '2.0.0'\ngit = '../fast'\n",
    )
}

#[test]
fn a_dependency_names_its_own_index_and_a_group() {
    let sandbox = app();
    let entry =
        "fast = { version = '>= 1.0.0', registry = '../index', package = 'ACME-corp/Fast' }";
    for (line, version) in [
        ("fast = '>= 1.0.0'", "1.0.0"),
        (entry, "2.0.0"),
        ("fast = '>= 1.0.0'", "1.0.0"),
        (entry, "2.0.0"),
    ] {
        sandbox.depend_on(line);
        sandbox.beamtalk(&["deps", "list"]).succeeds().stdout_has(&format!("fast  {version}"));
    }
    assert!(sandbox.read("beamtalk.lock").contains("package = \"acme-corp/fast\""));
    sandbox.beamtalk(&["deps", "add", "fast"]).succeeds();
    assert!(sandbox.read("beamtalk.toml").contains("~> 2.0\", registry"));
    sandbox.remove("../index");
    sandbox.beamtalk(&["check", "--locked", "--offline"]).succeeds();
}

#[test]
fn it_never_falls_back_to_another_index() {
    let sandbox = app();
    sandbox.depend_on("fast = { version = '1.0.0', registry = '../index' }");
    sandbox.beamtalk(&["check"]).fails().stderr_has("no package fast in the registry ../index");
    sandbox.depend_on("fast = { version = '1.0.0', package = 'acme/fast' }");
    sandbox.beamtalk(&["check"]).fails().stderr_has("no package acme/fast");
}
