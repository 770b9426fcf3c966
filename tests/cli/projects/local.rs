use crate::support::{Sandbox, Session, manifest};

fn app() -> Sandbox {
    let sandbox = Sandbox::app("types = { local = true }", "1").with_private_home();
    for (major, folder) in
        ["project", "user", "team", "first/types", "second/types"].iter().enumerate()
    {
        sandbox.write(
            &format!("../{folder}/beamtalk.toml"),
            manifest("types", &format!("{major}.0.0"), ""),
        );
    }
    sandbox
}

#[test]
fn the_project_beats_the_user_the_team_and_the_path() {
    let mut sandbox = app();
    sandbox.beamtalk(&["check"]).fails().stderr_has("beamtalk register types PATH_OR_GIT_URL");
    sandbox.set_variable("BEAMTALK_PACKAGE_PATH", "../none:../first:../second");
    let finds = |version: usize| {
        sandbox.beamtalk(&["deps", "list"]).succeeds().stdout_has(&format!("{version}.0.0"))
    };
    finds(3);
    for (version, scope) in ["project", "user", "team"].into_iter().enumerate().rev() {
        sandbox
            .beamtalk(&["register", "types", &format!("../{scope}"), &format!("--{scope}")])
            .succeeds();
        finds(version);
    }
    assert_eq!(sandbox.read("beamtalk.local.toml"), "[names]\ntypes = { path = \"../project\" }\n");
    sandbox.beamtalk(&["cache", "clean"]).succeeds();
    sandbox
        .beamtalk(&["register", "--list"])
        .stdout_has("(project)")
        .stdout_has("(user, overridden)");
    for version in 1..=3 {
        sandbox.beamtalk(&["register", "--remove", "types"]).succeeds();
        finds(version);
    }
    sandbox.beamtalk(&["register", "--remove", "types"]).fails().stderr_has("not registered");
}

#[test]
fn a_name_may_stand_for_a_git_url_and_must_be_the_packages_own() {
    let sandbox = app();
    sandbox.beamtalk(&["register", "other", "../user"]).fails().stderr_has("is the package types");
    sandbox.beamtalk(&["register", "types", "../none"]).fails().stderr_has("not a git URL");
    sandbox.tag("json", "1.0.0", "");
    sandbox.depend_on("");
    sandbox
        .beamtalk(&["register", "json", &format!("file://{}", sandbox.beside("json"))])
        .succeeds();
    sandbox.beamtalk(&["deps", "add", "json", "--local"]).succeeds();
    assert!(sandbox.read("beamtalk.lock").contains("branch:HEAD"));
    sandbox.write("beamtalk.local.toml", "[names]\njson = 1\n");
    sandbox.beamtalk(&["check"]).fails().stderr_has("beamtalk.local.toml:2:8");
}

#[test]
fn a_terminal_is_asked_until_the_answer_holds_and_the_build_goes_on() {
    let sandbox = app().with_seeded_home();
    let mut session = Session::start(sandbox.command(&["run", "--color=never"]));
    for (question, answer) in
        [("Where is", "../none"), ("Where is", "../user"), ("Save it", "?"), ("Save it", "p")]
    {
        session.sees(question);
        session.types(&format!("{answer}\n"));
    }
    assert!(session.ends_with(0).contains("Generating types.app"));
    assert!(sandbox.read("beamtalk.local.toml").contains("../user"));

    sandbox.remove("beamtalk.local.toml");
    let mut session = Session::start(sandbox.command(&["build"]));
    session.sees("Where is");
    session.types("\x04");
    assert!(session.ends_with(1).contains("beamtalk register types"));
}
