//! `new` and `init`.

use std::fs;

use crate::support::{Run, Sandbox};

#[test]
fn a_new_package_runs_and_passes_its_test() {
    let sandbox = Sandbox::new();
    let created = sandbox.beamtalk(&["new", "hello"]).succeeds().stdout_is("");
    created.stderr_has("Created package 'hello'").stderr_has("cd hello");
    for path in ["beamtalk.toml", "src/main.bt", ".gitignore", "README.md", ".git/HEAD"] {
        assert!(sandbox.exists(&format!("hello/{path}")), "{path}");
    }
    let ran = sandbox.beamtalk(&["run", "--package", "hello"]).succeeds();
    ran.stdout_is("Hello from hello!\n").stderr_lacks("warning");
    sandbox.beamtalk(&["test", "hello"]).succeeds().stdout_has("\n1 passed, 0 failed\n");
    let status = sandbox.program("git").args(["-C", "hello", "status", "--short"]).run();
    assert!(!status.succeeds().stdout.contains("_build"));
}

#[test]
fn every_kind_builds_without_warnings_whatever_its_name() {
    let sandbox = Sandbox::new();
    for (name, kind) in [("json", "--lib"), ("text_tools", "--lib"), ("main", "--app")] {
        sandbox.beamtalk(&["new", name, kind]).succeeds();
        let tested = sandbox.beamtalk(&["test", name]).succeeds();
        tested.stdout_has("1 passed, 0 failed").stderr_lacks("warning");
    }
    sandbox.beamtalk(&["new", "both", "--lib", "--app"]).exits_with(2);
}

#[test]
fn plain_erlang_starts_an_app_whose_supervisor_restarts_a_killed_child() {
    let sandbox = Sandbox::new();
    sandbox.beamtalk(&["new", "shop", "--app"]).succeeds();
    sandbox.beamtalk(&["build", "--package", "shop"]).succeeds();
    let script = r#"
        {ok, _} = application:ensure_all_started(shop),
        {Supervisor, _} = application_master:get_child(application_controller:get_master(shop)),
        Child = fun() -> [{_, Pid, _, _}] = supervisor:which_children(Supervisor), Pid end,
        First = Child(),
        exit(First, kill),
        Await = fun Again() ->
            case Child() of
                Pid when is_pid(Pid), Pid =/= First -> is_process_alive(Pid);
                _ -> timer:sleep(10), Again()
            end
        end,
        timer:apply_after(30000, erlang, halt, [2]),
        io:format("restarted: ~p~n", [Await()]),
        halt()."#;
    let mut erl = sandbox.program("erl");
    erl.env("ERL_LIBS", "shop/_build/dev/lib").args(["-noshell", "-eval", script]);
    erl.run().succeeds().stdout_has("restarted: true");
}

#[test]
fn a_refusal_leaves_nothing_behind() {
    let sandbox = Sandbox::new().with("taken/notes.txt", "mine").with("plain", "a file");
    sandbox.beamtalk(&["new", "My-App"]).fails().stderr_has("my_app");
    sandbox.beamtalk(&["new", "deep/er/ssl"]).fails().stderr_has("reserved");
    sandbox.beamtalk(&["new", "taken"]).fails().stderr_has("beamtalk init");
    sandbox.beamtalk(&["new", "."]).fails().stderr_has("beamtalk init");
    sandbox.beamtalk(&["new", "plain"]).fails().stderr_has("already exists");
    sandbox.beamtalk(&["new", "plain/inner"]).fails();
    assert_eq!(fs::read_dir(&sandbox.root).unwrap().count(), 2);
    assert_eq!(fs::read_dir(sandbox.path("taken")).unwrap().count(), 1);
}

#[test]
fn init_takes_back_its_files_when_a_write_fails() {
    let sandbox = Sandbox::new().with("test", "a file where the folder should go");
    sandbox.beamtalk(&["init"]).fails().stderr_has("test");
    assert_eq!(fs::read_dir(&sandbox.root).unwrap().count(), 1);
}

#[test]
fn init_keeps_what_is_there() {
    let source = "Object subclass: Main\n  class run => Console printLine: \"mine\"\n";
    let sandbox = Sandbox::new().with("src/Main.bt", source).with("README.md", "mine");
    sandbox.write(".gitignore", "*.log");
    sandbox.beamtalk(&["init"]).succeeds().stderr_has("Created package 'work'");
    assert_eq!(sandbox.read("README.md"), "mine");
    assert_eq!(sandbox.read(".gitignore"), "*.log\n/_build/\n/beamtalk.local.toml\n/*.tar.gz\n");
    sandbox.beamtalk(&["run"]).succeeds().stdout_is("mine\n");
    sandbox.beamtalk(&["init"]).fails().stderr_has("already has a beamtalk.toml");
}

#[test]
fn init_in_a_badly_named_folder_asks_for_a_name() {
    let sandbox = Sandbox::new().with("My Tool/.keep", "");
    let init = |arguments| sandbox.command(arguments).current_dir(sandbox.path("My Tool")).run();
    init(&["init"]).fails().stderr_has("--name my_tool");
    init(&["init", "--name", "my_tool"]).succeeds();
    assert!(sandbox.read("My Tool/beamtalk.toml").contains("name = \"my_tool\""));
}

#[test]
fn the_repository_is_the_packages_own_unless_one_encloses_it() {
    let sandbox = Sandbox::new();
    let mut from_a_hook = sandbox.command(&["new", "outer"]);
    from_a_hook.env("GIT_DIR", sandbox.path("elsewhere")).run().succeeds();
    assert!(sandbox.exists("outer/.git") && !sandbox.exists("elsewhere"));
    sandbox.beamtalk(&["new", "outer/inner"]).succeeds();
    assert!(!sandbox.exists("outer/inner/.git"));
}

#[test]
fn the_steps_of_the_workflow_pass() {
    let sandbox = Sandbox::new();
    sandbox.beamtalk(&["init"]).succeeds();
    let workflow = sandbox.read(".github/workflows/ci.yml");
    let steps: Vec<_> = workflow.lines().filter_map(|it| it.split_once("run: beamtalk ")).collect();
    assert_eq!(
        Vec::from_iter(steps.iter().map(|it| it.1)),
        ["fmt-check", "lint --locked", "build --locked", "test --locked"]
    );
    for (_, step) in steps {
        sandbox.beamtalk(&Vec::from_iter(step.split(' '))).succeeds();
    }
}
