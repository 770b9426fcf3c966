use crate::support::{Run, Sandbox, files, manifest};

fn member(sandbox: &Sandbox, name: &str, needs: &str, answer: &str) {
    let class = name.to_uppercase();
    sandbox.write(
        &format!("pkgs/{name}/beamtalk.toml"),
        manifest(name, "1.0.0", &format!("[dependencies]\n{needs}")),
    );
    let source = format!(
        "Object subclass: {class}\n  class id => {answer}\n  class run => Console print: self id\n"
    );
    sandbox.write(&format!("pkgs/{name}/src/lib.bt"), source);
    let test = format!("TestCase subclass: OwnTest\n  testId => self assert: {class} id notNil\n");
    sandbox.write(&format!("pkgs/{name}/test/own_test.bt"), test);
}

/// `b` depends on `a`, and `c` on nothing.
fn three() -> Sandbox {
    let sandbox = Sandbox::new().with("beamtalk.toml", "[workspace]\nmembers = ['pkgs/*']\n");
    member(&sandbox, "a", "", &format!("{:?} size min: 1", sandbox.root));
    member(&sandbox, "b", "a = { path = '../a' }", "A id + 1");
    member(&sandbox, "c", "", "3");
    sandbox.with("pkgs/notes/README", "not a package")
}

#[test]
fn the_root_covers_every_member_and_a_package_compiles_once() {
    let sandbox = three();
    let built = sandbox.beamtalk(&["build"]).succeeds().stderr_has("in pkgs/c/_build/dev/ebin/");
    assert_eq!(built.stderr.matches("bt@a@lib\n").count(), 1, "{}", built.stderr);
    assert!(
        sandbox.exists("pkgs/b/_build/dev/lib/a/ebin/a.app")
            && !sandbox.exists("pkgs/c/_build/dev/lib/a")
    );
    assert_eq!(sandbox.count_vms(&["build"]), 0);
    sandbox.beamtalk(&["check"]).succeeds().stderr_has("Checking a").stderr_has("Checking c");

    member(&sandbox, "c", "", "nil");
    let tested = sandbox.beamtalk(&["test", "--junit", "all.xml"]).fails();
    tested.stdout_has("\n2 passed, 1 failed\n").stdout_has("at pkgs/c/test/own_test.bt:2");
    assert!(sandbox.read("all.xml").contains(r#"<testsuite name="c@OwnTest""#));
    sandbox.beamtalk(&["clean"]).succeeds();
    assert!(!sandbox.exists("pkgs/a/_build") && !sandbox.exists("pkgs/c/_build"));
}

#[test]
fn a_flag_or_the_folder_picks_one_member() {
    let sandbox = three();
    sandbox.beamtalk(&["-p", "b", "run", "B", "run"]).succeeds().stdout_is("2");
    assert!(!sandbox.exists("pkgs/a/_build"));
    let inside =
        |arguments| sandbox.command(arguments).current_dir(sandbox.path("pkgs/c/src")).run();
    inside(&["test"]).succeeds().stdout_has("\n1 passed");
    inside(&["test", "--member", "a"]).succeeds().stderr_has("in ../a/_build");
    sandbox.beamtalk(&["test", "pkgs/b/test"]).succeeds().stdout_has("\n1 passed");
    sandbox.beamtalk(&["run"]).fails().stderr_has("-p NAME: a, b, c");
    sandbox.beamtalk(&["build", "-p", "d"]).fails().stderr_has("no member named 'd'");
}

#[test]
fn membership_is_not_dependency_and_each_problem_shows_once() {
    let sandbox = three();
    member(&sandbox, "c", "", "A id");
    member(&sandbox, "a", "", "Missing id");
    let warned = sandbox.beamtalk(&["build"]).succeeds().stderr_has("unknown class `A`");
    assert_eq!(warned.stderr.matches("unknown class `Missing`").count(), 1);
    member(&sandbox, "a", "", ")");
    member(&sandbox, "c", "", ")");
    let failed = sandbox.beamtalk(&["build"]).fails().stderr_has("pkgs/c/src/lib.bt:2");
    assert_eq!(failed.stderr.matches("pkgs/a/src/lib.bt:2").count(), 1);
}

#[test]
fn there_is_one_lock_and_one_resolution() {
    let sandbox = three();
    sandbox.release("json", "1.0.0", "");
    sandbox.release("json", "1.1.0", "");
    member(&sandbox, "a", "json = '~> 1.0'", "1");
    sandbox.beamtalk(&["deps", "add", "json", "--version", "1.0.0", "-p", "c"]).succeeds();
    assert!(sandbox.exists("beamtalk.lock") && !sandbox.exists("pkgs/c/beamtalk.lock"));
    sandbox.beamtalk(&["deps", "tree", "-p", "b", "--locked"]).succeeds().stdout_has("json 1.0.0");
    member(&sandbox, "b", "json = '1.1.0'", "1");
    sandbox.beamtalk(&["build", "-p", "a"]).fails().stderr_has("c 1.0.0 requires json");
}

#[test]
fn a_package_may_be_the_root_and_may_only_gather_dependencies() {
    let sandbox = three();
    let rest =
        "[workspace]\nmembers = ['pkgs/a', 'pkgs/b']\n[dependencies]\nb = { path = 'pkgs/b' }";
    sandbox.write("beamtalk.toml", manifest("all", "1.0.0", rest));
    sandbox.beamtalk(&["build"]).succeeds().stderr_has("Building a ").stderr_lacks("Building c");
    sandbox.beamtalk(&["run", "B", "run"]).succeeds().stdout_is("2");
    sandbox.beamtalk(&["build", "pkgs/c"]).succeeds().stderr_lacks("Building a");
}

#[test]
fn a_git_dependency_finds_its_package_among_the_members() {
    let repository = three();
    repository.commit("work");
    let git = format!("{{ git = '{}' }}", repository.root.display());
    let app = Sandbox::app(&format!("a = {git}\nb = {git}"), "A id + B id");
    app.prints("3");
    app.beamtalk(&["build", "--locked", "--offline"]).succeeds();
    app.depend_on(&format!("d = {git}"));
    app.beamtalk(&["build"]).fails().stderr_has("no member named d").stderr_has("a, b, c");
}

#[test]
fn twins_and_links_that_lead_out_are_refused() {
    let sandbox = three().with("pkgs/d/beamtalk.toml", manifest("a", "1.0.0", ""));
    sandbox
        .beamtalk(&["check"])
        .fails()
        .stderr_has("two members")
        .stderr_has("d/beamtalk.toml:2:8");
    sandbox.library("far", "1.0.0", "");
    files::link(&sandbox.path("pkgs/d"), "../../far".as_ref());
    sandbox.beamtalk(&["check"]).fails().stderr_has("outside").stderr_has("beamtalk.toml:2:12");
}

#[test]
fn the_example_workspace_works() {
    let sandbox = Sandbox::new();
    let example = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/bakery/.");
    sandbox.program("cp").args(["-R", example, "."]).run().succeeds();
    sandbox.beamtalk(&["script", "verify"]).succeeds().stdout_has("\n3 passed, 0 failed");
    sandbox.beamtalk(&["run", "-p", "counter"]).succeeds().stdout_is("bun: 90\nloaf: 320\n");
    let bill = ["run", "-p", "counter", "--target", "bill", "loaf", "bun"];
    sandbox.beamtalk(&bill).succeeds().stdout_is("Bakery 1.2.0: 369\n");
}

#[test]
fn a_runtime_file_that_members_share_is_mended_in_all_of_them() {
    let sandbox = Sandbox::new().with("beamtalk.toml", "[workspace]\nmembers = ['m*']\n");
    let beams = ["m1", "m2", "m3"].map(|name| {
        sandbox.write(&format!("{name}/beamtalk.toml"), manifest(name, "1.0.0", ""));
        format!("{name}/_build/dev/lib/beamtalk_runtime/ebin/beamtalk_dispatch.beam")
    });
    let contents = || beams.each_ref().map(|beam| std::fs::read(sandbox.path(beam)).unwrap());
    sandbox.beamtalk(&["build"]).succeeds();
    let whole = contents();
    for (beam, is_replaced) in beams.iter().zip([false, true, false]) {
        if is_replaced {
            sandbox.remove(beam);
        }
        sandbox.write(beam, "cut");
        sandbox.beamtalk(&["build"]).succeeds();
        assert!(contents() == whole, "after damage to {beam}");
    }
}

#[test]
fn a_new_package_joins_the_workspace_around_it() {
    let before = "# Ours\r\n[workspace]\r\nmembers = ['pkgs/*'] # all\r\n";
    let sandbox = three().with("beamtalk.toml", before);
    sandbox.beamtalk(&["new", "pkgs/d", "--lib"]).succeeds().stderr_has("Joined the workspace");
    sandbox.beamtalk(&["new", "old/a"]).succeeds().stderr_has("a is not a member");
    assert_eq!(sandbox.read("beamtalk.toml"), before);

    let folder = sandbox.path("[new]/e");
    std::fs::create_dir_all(&folder).unwrap();
    sandbox.command(&["init"]).current_dir(folder).run().succeeds();
    let names = ["f", "g", "h"];
    let makers = names.map(|name| sandbox.command(&["new", name, "--lib"]).spawn().unwrap());
    makers.into_iter().for_each(|mut maker| assert!(maker.wait().unwrap().success()));
    let after = sandbox.read("beamtalk.toml");
    assert!(after.starts_with("# Ours\r\n") && after.ends_with("'] # all\r\n"), "{after}");
    let checked = sandbox.beamtalk(&["check"]).succeeds().stderr;
    assert_eq!(checked.matches("Checking").count(), 8, "{checked}");
}

#[test]
fn clean_takes_one_member_or_all_and_a_dry_run_takes_none() {
    let sandbox = three();
    let builds = ["_build", "pkgs/a/_build", "pkgs/b/_build", "pkgs/c/_build"];
    builds.iter().for_each(|build| sandbox.write(&format!("{build}/old"), ""));
    let clean = |flags: &[&str]| {
        let mut command = sandbox.command(&[&["clean"], flags].concat());
        let listed = command.current_dir(sandbox.path("pkgs/b")).run().succeeds().stdout;
        (listed.lines().count(), builds.map(|build| sandbox.exists(build)))
    };
    assert_eq!(clean(&["--dry-run"]), (1, [true; 4]));
    assert_eq!(clean(&["--all", "--dry-run"]), (4, [true; 4]));
    assert_eq!(clean(&["--deps"]), (0, [true, true, false, true]));
    sandbox.write("pkgs/c/beamtalk.toml", "[");
    assert_eq!(clean(&["--all", "--deps"]), (0, [false; 4]));
}
