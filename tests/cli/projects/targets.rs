//! `[[target]]` and `[sources]`.

use crate::support::{Sandbox, manifest};

const MAIN: &str = "Object subclass: Main\n  class run => Console print: \"run\"\n  \
    class serve => Console print: \"serve\"\n  class echo: words => Console print: words printString\n";

fn with(sandbox: &Sandbox, targets: &[(&str, &str)], rest: &str) {
    let table =
        |(name, entry): &(&str, &str)| format!("[[target]]\nname = '{name}'\nentry = '{entry}'\n");
    let tables: String = targets.iter().map(table).collect();
    sandbox.write("beamtalk.toml", manifest("app", "0.1.0", &format!("{tables}{rest}")));
}

#[test]
fn a_bare_run_takes_the_default_or_the_only_target() {
    let sandbox = Sandbox::new().with("src/main.bt", MAIN);
    let both = [("server", "Main serve"), ("echo", "Main echo:")];
    with(&sandbox, &both[..1], "");
    sandbox.beamtalk(&["run"]).succeeds().stdout_is("serve");
    with(&sandbox, &both, "");
    sandbox
        .beamtalk(&["run"])
        .fails()
        .stderr_has("server (Main serve)")
        .stderr_has("echo (Main echo:)");
    sandbox
        .beamtalk(&["run", "--target", "echo", "--", "-a", "b c", "d"])
        .stdout_is(r#"#("-a", "b c", "d")"#);
    sandbox.beamtalk(&["run", "--target", "sever"]).fails().stderr_has("did you mean `server`");
    with(&sandbox, &both, "[build]\ndefault-target = 'echo'");
    sandbox.beamtalk(&["run", "."]).succeeds().stdout_is("#()");
}

#[test]
fn an_entry_is_checked_at_build_time() {
    let sandbox = Sandbox::new().with("src/main.bt", MAIN);
    for (entry, rest, cause) in [
        ("Mian run", "", "did you mean `Main`"),
        ("Main serv", "", "did you mean `serve`"),
        ("Main run", "[sources]\nexclude = ['src/m*']", "excluded"),
    ] {
        with(&sandbox, &[("a", entry)], rest);
        sandbox.beamtalk(&["build"]).fails().stderr_has("beamtalk.toml:6:9").stderr_has(cause);
    }
}

#[test]
fn globs_choose_the_sources_and_exclude_wins() {
    let sandbox = Sandbox::new().with("native/old/broken.erl", "broken");
    let paths = ["src/a", "src/deep/b", "src/lab/c", "lib/d", "e", "test/f"];
    for (path, class) in paths.into_iter().zip('A'..) {
        sandbox.write(&format!("{path}.bt"), format!("Object subclass: {class}\n"));
    }
    for (sources, modules) in [
        ("exclude = ['native/old', 'src/lab/**']", "a deep@b"),
        ("include = ['src/*.bt', 'lib/**/*.bt']\nexclude = ['native']", "a lib@d"),
        (
            "include = ['**/*.bt', 'src/lab/c.bt']\nexclude = ['**/c.bt', '**/*.erl']",
            "a deep@b e lib@d",
        ),
    ] {
        with(&sandbox, &[], &format!("[sources]\n{sources}"));
        sandbox.beamtalk(&["build"]).succeeds();
        let entries = std::fs::read_dir(sandbox.path("_build/dev/ebin")).unwrap();
        let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
        let mut names: Vec<_> = names.filter(|name| name.ends_with(".beam")).collect();
        names.sort();
        assert_eq!(names.join(" ").replace("bt@app@", "").replace(".beam", ""), modules);
    }
}
