use crate::support::Sandbox;

fn locked() -> Sandbox {
    let app = Sandbox::app("yaml = '0.2.1'\njson = { git = '$UP/json', tag = 'v1.0.0' }", "1");
    app.release("yaml", "0.2.1", "");
    app.tag("json", "1.0.0", "");
    app.beamtalk(&["deps", "fetch"]).succeeds();
    app
}

#[test]
fn the_lock_is_sorted_and_one_from_elsewhere_is_left_as_it_is() {
    let app = locked();
    let entry = |name: &str, version: &str, tag: &str| {
        let (url, sha) = (app.beside(name), app.git(name, &["rev-parse", "HEAD"]));
        format!(
            "\n[[package]]\nname = \"{name}\"\n{version}url = \"{url}\"\n\
             reference = \"tag:{tag}\"\nsha = \"{sha}\"\n"
        )
    };
    let (json, yaml) =
        (entry("json", "", "v1.0.0"), entry("yaml", "version = \"0.2.1\"\n", "v0.2.1"));
    assert_eq!(app.read("beamtalk.lock").split_once('\n').unwrap().1, format!("{json}{yaml}"));
    let foreign = format!("\u{feff}# Another tool\n{yaml}{json}").replace('\n', "\r\n");
    app.write("beamtalk.lock", &foreign);
    app.remove("../registry");
    app.beamtalk(&["build", "--locked"]).succeeds();
    app.beamtalk(&["build"]).succeeds();
    assert_eq!(app.read("beamtalk.lock"), foreign);
}

#[test]
fn locked_names_the_difference_and_writes_nothing() {
    let app = locked();
    let before = app.read("beamtalk.lock");
    app.release("yaml", "0.3.0", "");
    for (dependencies, name) in [
        ("yaml = '0.2.1'", "removing json"),
        ("yaml = '0.3.0'", "yaml 0.2.1"),
        ("json = { git = '$UP/json' }", "lacks json"),
    ] {
        app.depend_on(dependencies);
        app.beamtalk(&["--locked", "build"]).fails().stderr_has("beamtalk.lock").stderr_has(name);
        assert_eq!(app.read("beamtalk.lock"), before);
    }
    Sandbox::app("", "1").beamtalk(&["build", "--locked"]).succeeds();
}

#[test]
fn a_merge_is_repaired_without_moving_the_other_pins() {
    let app = locked();
    let whole = app.read("beamtalk.lock");
    app.write("beamtalk.lock", format!("<<<<<<< HEAD\n{whole}=======\n>>>>>>> other\n"));
    let failure = app.beamtalk(&["build"]).fails().stderr_has("beamtalk.lock:1:1");
    failure.stderr_has("conflict").stderr_has("git checkout --ours");
    app.tag("json", "1.0.0", "");
    app.write("beamtalk.lock", &whole[..whole.rfind("[[package]]").unwrap()]);
    app.beamtalk(&["deps", "fetch"]).succeeds();
    assert_eq!(app.read("beamtalk.lock"), whole);
    app.write("beamtalk.lock", whole.replace("sha = \"", "sha = \"../"));
    app.beamtalk(&["build"]).fails().stderr_has("not a full commit hash");
}

/// A lock that pins `yaml` 0.2.1 and names `index`, while the registry also has 0.2.2.
fn locked_from(index: &str) -> (Sandbox, String) {
    let app = Sandbox::app("yaml = '~> 0.2'", "1");
    app.release("yaml", "0.2.1", "");
    let (url, sha) = (app.beside("yaml"), app.git("yaml", &["rev-parse", "HEAD"]));
    app.release("yaml", "0.2.2", "");
    let index = index.replace("$UP", &app.beside(""));
    let lock = format!(
        "# Another tool\n\n[[package]]\nname = 'yaml'\nversion = '0.2.1'\nregistry = '{index}'\n\
         url = '{url}'\nreference = 'tag:v0.2.1'\nsha = '{sha}'\n"
    );
    (app.with("beamtalk.lock", &lock), lock)
}

#[test]
fn a_lock_may_name_the_index_in_use_or_the_one_that_it_mirrors() {
    for index in
        ["$UP/registry", "file://$UP/registry/", "../registry", "git@index.invalid:a/b.git"]
    {
        let (app, lock) = locked_from(index);
        app.append("beamtalk.toml", "[registry]\nurl = 'https://index.invalid/a/b'\n");
        app.beamtalk(&["deps", "list", "--locked"]).succeeds().stdout_has("0.2.1");
        app.beamtalk(&["deps", "fetch"]).succeeds();
        assert_eq!(app.read("beamtalk.lock"), lock);

        app.release("zip", "1.0.0", "");
        app.beamtalk(&["deps", "add", "zip"]).succeeds().stderr_lacks("yaml");
        assert!(app.read("beamtalk.lock").starts_with(&lock));
    }
}

#[test]
fn a_pin_from_another_index_is_looked_up_again_at_its_version() {
    let (app, lock) = locked_from("https://user:secret@other.invalid/index");
    let refusal = app.beamtalk(&["deps", "fetch", "--locked"]).fails();
    refusal.stderr_has("yaml from the registry https://other.invalid/index").stderr_lacks("secret");
    assert_eq!(app.read("beamtalk.lock"), lock);
    let moved = app.beamtalk(&["deps", "list"]).succeeds().stdout_has("0.2.1");
    moved.stderr_has("Updating yaml").stderr_has("(registry https://other.invalid/index) ->");
    assert!(!app.read("beamtalk.lock").contains("other.invalid"));
}

#[test]
fn any_command_names_the_pins_that_it_moves_or_drops() {
    let app = locked();
    app.release("yaml", "0.3.0", "");
    app.depend_on("yaml = '0.3.0'");
    (app.beamtalk(&["check", "--quiet"]).succeeds())
        .stderr_has("Updating yaml 0.2.1 -> 0.3.0 in beamtalk.lock")
        .stderr_has("Removing json tag v1.0.0");
}
