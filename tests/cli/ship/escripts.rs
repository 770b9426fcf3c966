use std::fs::{self, File};
use std::io::{BufRead, BufReader};

use super::make_and_abandon;
use crate::processes::send;
use crate::support::{HexServer, Outcome, Release, Run, Sandbox, eventually};

const TOOL: &str = r#"Object subclass: Tool
  class main: words =>
    Console printLine: "{words printString} {Console readLine} {BaseLib id}"
    words size =:= 1 ifTrue: [Program exit: words first asInteger]
    words isEmpty ifTrue: [words size frobnicate]
"#;

#[test]
fn it_behaves_as_under_run_with_all_that_made_it_gone() {
    let dependencies = "base = { path = '../base' }\n[dev-dependencies]\naid = { path = '../aid' }";
    let sandbox = Sandbox::app(dependencies, "1").with_seeded_home().with("src/tool.bt", TOOL);
    sandbox.library("base", "1.0.0", "");
    sandbox.library("aid", "1.0.0", "");
    sandbox.write("../input", "żółw\n");
    let input = || File::open(sandbox.beside("input")).unwrap();
    let cases: [&[&str]; 4] =
        [&["a b", "é", "", "-noshell", "+K", "-extra", "--"], &["7"], &["0"], &[]];
    let under_run = cases.map(|words| {
        sandbox.command(&["-q", "run", "Tool", "main:", "--"]).args(words).stdin(input()).run()
    });
    assert_eq!(under_run.each_ref().map(|it| it.status.code().unwrap()), [0, 7, 0, 1]);
    sandbox.beamtalk(&["test"]);
    make_and_abandon(
        &sandbox,
        &[&["build", "--escript", "--entry", "Tool main:", "-o", "../my tool"]],
    );
    sandbox.remove("../base");

    let script = sandbox.beside("my tool");
    for (words, expected) in cases.iter().zip(under_run) {
        let mut command = sandbox.program(&script);
        let Outcome { status, stdout, stderr } =
            command.args(*words).env("LC_ALL", "C").stdin(input()).run();
        assert_eq!((status, stdout, stderr), (expected.status, expected.stdout, expected.stderr));
    }
    let bytes = fs::read(script).unwrap();
    let holds = |name: &str| memchr::memmem::find(&bytes, name.as_bytes()).is_some();
    assert!(holds("base/ebin/base.app") && !holds("aid/ebin"));
    assert_eq!(fs::read_dir(&sandbox.root).unwrap().count(), 0, "no crash dump is left");
}

#[test]
fn priv_data_and_nifs_work_and_leave_nothing_behind() {
    let erlang = r#"-module(sums). -export([answer/0, data/0]). -on_load(load/0).
        load() -> erlang:load_nif(filename:join(code:priv_dir(sums), "sums"), 0).
        answer() -> erlang:nif_error(not_loaded).
        data() -> list_to_binary(os:cmd(code:priv_dir(app) ++ "/deep/say"))."#;
    let c = r#"#include <erl_nif.h>
        static ERL_NIF_TERM six(ErlNifEnv *env, int n, const ERL_NIF_TERM *all) { return enif_make_int(env, 6); }
        static ErlNifFunc functions[] = {{"answer", 0, six}};
        ERL_NIF_INIT(sums, functions, NULL, NULL, NULL, NULL)"#;
    let undefined = if cfg!(target_os = "macos") { "-undefined dynamic_lookup" } else { "" };
    let make = format!(
        "#!/bin/sh\nmkdir -p priv && cc -shared -fPIC {undefined} -I$ERLANG_ROOT_DIR/usr/include -o priv/sums.so sums.c"
    );
    let sums = Release::new("sums", "1.0.0").file("src/sums.erl", erlang).file("sums.c", c);
    let sums = sums.file("rebar.config", r#"{pre_hooks, [{compile, "./make"}]}."#);
    let server = HexServer::start([sums.executable("make", make)]);
    let mut sandbox =
        Sandbox::hex_app(&server, "sums = '1.0.0'").on_rebar3s_otp().with_seeded_home();
    sandbox.print(r#""{(Erlang sums) answer} {(Erlang sums) data}""#);
    sandbox.write_script("priv/deep/say", "printf kept");
    make_and_abandon(
        &sandbox,
        &[&["build", "--escript", "-o", "../one"], &["release", "-o", "../dist"]],
    );

    sandbox.set_variable("TMPDIR", sandbox.root.clone());
    sandbox.program(&sandbox.beside("one")).run().succeeds().stdout_is("6 kept\n");
    eventually("the unpacked data is gone", || fs::read_dir(&sandbox.root).unwrap().count() == 0);
    let print = "io:format(\"~p ~s\", [sums:answer(), sums:data()])";
    sandbox
        .program(&sandbox.beside("dist/bin/app"))
        .args(["eval", print])
        .run()
        .stdout_is("6 kept");
    let mut without_room = sandbox.program(&sandbox.beside("one"));
    without_room.env("TMPDIR", sandbox.path("absent")).run().fails().stderr_has("Set TMPDIR");
}

#[test]
fn a_target_says_what_to_make_and_two_builds_give_one_file() {
    let sandbox = Sandbox::app("", "Program commandName");
    let target =
        "[[target]]\nname = 'hi'\nentry = 'Main run'\nkind = 'escript'\noutput = 'dist/greet'\n";
    sandbox.append("beamtalk.toml", target);
    sandbox.beamtalk(&["build", "--target", "hi"]).succeeds().stderr_has("Created dist/greet");
    let greet = || sandbox.program(sandbox.path("dist/greet").to_str().unwrap());
    greet().run().succeeds().stdout_is("greet\n");
    greet().arg("extra").run().exits_with(2).stderr_has("greet takes no arguments");

    sandbox.beamtalk(&["clean"]).succeeds();
    sandbox.beamtalk(&["build", "--escript"]).succeeds();
    let bytes = |path| fs::read(sandbox.path(path)).unwrap();
    assert!(bytes("dist/greet") == bytes("_build/dev/bin/app"));
}

#[test]
fn a_wrong_entry_or_output_writes_nothing() {
    let sandbox = Sandbox::app("", "1");
    let make =
        |entry, output| sandbox.beamtalk(&["build", "--escript", "--entry", entry, "-o", output]);
    make("Mian run", "out").fails().stderr_has("Main");
    make("Main walk", "out").fails().stderr_has("walk");
    assert!(!make("Main", "out").status.success() && !sandbox.exists("out"));
    make("Main run", "src").fails().stderr_has("src");
    let source = sandbox.read("src/main.bt");
    make("Main run", "src/main.bt").fails().stderr_has("src/main.bt");
    assert_eq!(sandbox.read("src/main.bt"), source);
    sandbox.beamtalk(&["package", "-o", "beamtalk.toml"]).fails().stderr_has("source file");
    std::os::unix::fs::symlink("real", sandbox.path("out")).unwrap();
    sandbox.write("real", "an older one");
    make("Main run", "out").succeeds();
    sandbox.program(sandbox.path("real").to_str().unwrap()).run().stdout_is("1\n");
}

#[test]
fn an_application_runs_as_a_service_until_it_is_told_to_stop() {
    let sandbox = crate::processes::service(
        "  initialize => Console printLine: \"up\"\n  terminate: reason => Console printLine: \"down\"",
    );
    sandbox.beamtalk(&["build", "--escript", "-o", "service"]).succeeds();
    let mut service = sandbox.program(sandbox.path("service").to_str().unwrap()).spawn().unwrap();
    let mut lines = BufReader::new(service.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert_eq!(lines.next().unwrap(), "up");
    send(service.id() as libc::pid_t, libc::SIGTERM);
    assert_eq!(lines.collect::<Vec<_>>(), ["down"]);
    assert_eq!(service.wait().unwrap().code(), Some(143));
}
