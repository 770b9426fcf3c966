use std::fs;
use std::net::{TcpListener, TcpStream};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::{Child, Command};

use super::make_and_abandon;
use crate::processes::{send, service};
use crate::support::{Outcome, Run, Sandbox, Session, eventually, manifest};

const COUNTER: &str = r#"Actor subclass: Counter
  state: count = 0
  class supervisionPolicy => #permanent
  initialize => self registerAs: #counter. Console printLine: "up"
  add: more => self.count := self.count + more
  itself => self
  where => (Erlang erlang) node
  terminate: reason => Console printLine: "down at {self.count}"
"#;

const CLIENT: &str = r#"Object subclass: Client
  class counter => (Counter named: #counter) unwrap itself
  class visit: node =>
    counter := (Erlang erpc) call: node module: #beamtalk_dispatch function: #send with: #(Client, #counter, #())
    counter add: 2!
    Console printLine: "{counter add: 3} on {counter where}"
"#;

/// A process that ends with the test.
struct Owned(Option<Child>);

impl Owned {
    fn start(command: &mut Command) -> Self {
        Self(Some(command.spawn().unwrap()))
    }

    fn id(&self) -> libc::pid_t {
        self.0.as_ref().unwrap().id() as libc::pid_t
    }

    fn finish(mut self) -> Outcome {
        self.0.take().unwrap().wait_with_output().unwrap().into()
    }
}

impl Drop for Owned {
    fn drop(&mut self) {
        let _ = self.0.as_mut().map(|child| (child.kill(), child.wait()));
    }
}

/// A port mapper of the test's own. The one that a release starts finds the port taken, and leaves.
fn start_epmd(sandbox: &mut Sandbox) -> Owned {
    let address = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    sandbox.set_variable("ERL_EPMD_PORT", address.port().to_string());
    let epmd = Owned::start(sandbox.program("epmd").args(["-address", "127.0.0.1"]));
    eventually("epmd listens", || TcpStream::connect(address).is_ok());
    epmd
}

fn shop() -> Sandbox {
    Sandbox::new()
        .with("beamtalk.toml", manifest("shop", "1.2.0", "[application]\nsupervisor = 'Root'"))
        .with("src/root.bt", "Supervisor subclass: Root\n  class children => #(Counter)\n")
        .with("src/counter.bt", COUNTER)
        .with("src/client.bt", CLIENT)
}

fn script(sandbox: &Sandbox, path: &str, arguments: &[&str]) -> Command {
    let mut command = sandbox.program(&sandbox.beside(path));
    command.args(arguments);
    command
}

#[test]
fn two_releases_connect_and_an_actor_on_one_answers_the_other() {
    let mut sandbox = shop().with_seeded_home();
    let _epmd = start_epmd(&mut sandbox);
    make_and_abandon(&sandbox, &[&["release", "-o", "../made"], &["release", "-o", "../two"]]);
    fs::rename(sandbox.beside("made"), sandbox.beside("one (moved) é")).unwrap();
    let one = |arguments: &[&str]| script(&sandbox, "one (moved) é/bin/shop", arguments);
    let two = |arguments: &[&str]| {
        let mut command = script(&sandbox, "two/bin/shop", arguments);
        command.env("RELEASE_NODE", "other@127.0.0.1");
        command
    };
    let is_up = ["rpc", "true = is_pid(whereis(counter))"];
    one(&["pid"]).run().fails().stderr_has("shop@127.0.0.1 is not running");
    let first = Owned::start(&mut one(&["start"]));
    eventually("the first is up", || one(&is_up).run().status.success());
    one(&["pid"]).run().succeeds().stdout_is(&format!("{}\n", first.id()));
    script(&sandbox, "two/bin/shop", &["pid"]).run().fails().stderr_has("another cookie");

    let cookie = sandbox.read("../one (moved) é/releases/COOKIE");
    sandbox.write("../two/releases/COOKIE", &cookie);
    sandbox.write("../two/releases/1.2.0/vm.args", "-name overridden@127.0.0.1");
    let second = Owned::start(&mut two(&["start"]));
    eventually("the second is up", || two(&is_up).run().status.success());
    let visit =
        "beamtalk_dispatch:send(beamtalk_class:resolve('Client'), 'visit:', ['shop@127.0.0.1'])";
    two(&["rpc", visit]).run().succeeds().stdout_is("5 on shop@127.0.0.1\n");

    let listening = "[io:format(\"~p\", [Ip]) || P <- erlang:ports(), {name, \"tcp_inet\"} <- \
        [erlang:port_info(P, name)], {ok, {Ip, _}} <- [inet:sockname(P)], {error, _} <- [inet:peername(P)]]";
    for mut command in [one(&["rpc", listening]), two(&["rpc", listening])] {
        command.run().succeeds().stdout_is("{127,0,0,1}");
    }
    let command_line =
        sandbox.program("ps").args(["-ww", "-o", "args=", "-p", &first.id().to_string()]).run();
    assert!(!command_line.stdout_has("-boot").stdout.contains(&cookie));
    let mut shell = Session::start(one(&["remote"]));
    shell.sees("(shop@127.0.0.1)1> ");
    shell.types("is_pid(whereis(counter)).\r");
    shell.sees("true");
    drop(shell);

    two(&["stop"]).run().succeeds();
    second.finish().succeeds().stdout_has("up\n").stdout_has("down at 0\n");
    send(first.id(), libc::SIGTERM);
    first.finish().succeeds().stdout_has("down at 5\n");
}

#[test]
fn with_erts_it_needs_no_erlang() {
    let sandbox = shop().with_seeded_home();
    make_and_abandon(
        &sandbox,
        &[&["release", "-o", "../with", "--include-erts"], &["release", "-o", "../without"]],
    );
    fs::create_dir(sandbox.beside("tools")).unwrap();
    for tool in ["dirname", "head", "readlink", "sed"] {
        let found = sandbox.program("sh").args(["-c", "command -v $0", tool]).run().succeeds();
        symlink(found.stdout.trim(), sandbox.path("../tools").join(tool)).unwrap();
    }
    symlink("../with/bin/shop", sandbox.beside("tools/shop")).unwrap();
    let outside = "Root = code:root_dir(), crypto:hash(md5, <<>>), io:format(\"~s ~p~n\", [Root, \
        [P || {_, P} <- code:all_loaded(), is_list(P), not lists:prefix(Root, P)]])";
    let eval = |path| {
        script(&sandbox, path, &["eval", outside]).env("PATH", sandbox.beside("tools")).run()
    };
    eval("tools/shop")
        .succeeds()
        .stdout_is(&format!("up\n{} []\ndown at 0\n", sandbox.beside("with")));
    let inherited = r#"io:put_chars(os:cmd("echo $LD_LIBRARY_PATH"))"#;
    let mut child = script(&sandbox, "with/bin/shop", &["eval", inherited]);
    child.env("LD_LIBRARY_PATH", "/mine").run().succeeds().stdout_has("up\n/mine\n");
    eval("without/bin/shop").fails().stderr_has("--include-erts");
}

#[test]
fn eval_reads_the_settings_and_reports_how_it_went() {
    let sandbox = Sandbox::app(
        "[dev-dependencies]\naid = { path = '../aid' }",
        "(Erlang public_key) module_info",
    )
    .with("config/sys.config", "[{app, [{greeting, <<\"héllo\"/utf8>>}]}].")
    .with("config/vm.args", "\u{feff}# Ours.\r\n-env FROM_ARGS yes\r\n");
    sandbox.library("aid", "1.0.0", "");
    sandbox.beamtalk(&["release"]).succeeds().stderr_has("_build/prod/ebin");
    let run =
        |arguments: &[&str]| script(&sandbox, "work/_build/prod/rel/app/bin/app", arguments).run();
    let settings = r#"{ok, G} = application:get_env(app, greeting),
        io:format("~ts ~s ~p é", [G, os:getenv("FROM_ARGS"), {code:lib_dir(aid), is_list(public_key:module_info())}])"#;
    run(&["eval", settings]).succeeds().stdout_is("héllo yes {{error,bad_name},true} é");
    run(&["eval", "error(boom)"]).fails().stderr_has("boom");
    run(&["eval", "1 +"]).fails().stderr_has("syntax error");
    run(&["eval", "-1"]).succeeds();
    run(&["eval", "halt(3)."]).exits_with(3);
    run(&["stop"]).fails().stderr_has("no name");
    run(&["dance"]).exits_with(2).stderr_has("eval EXPRESSION");
    for (text, place) in [("[\n  {app, [}].", "2:10"), ("[]", "1:"), ("", "1:1"), ("[f()].", "1:")]
    {
        sandbox.write("config/sys.config", text);
        sandbox.beamtalk(&["release"]).fails().stderr_has(&format!("config/sys.config:{place}"));
    }
}

#[test]
fn a_new_release_replaces_only_the_code_of_an_old_one() {
    let sandbox = shop().with("notes/keep", "mine");
    sandbox.beamtalk(&["release", "-o", "notes"]).fails().stderr_has("not a release");
    assert_eq!(fs::read_dir(sandbox.path("notes")).unwrap().count(), 1);

    for folder in ["dist", "other"] {
        sandbox.beamtalk(&["release", "-o", folder]).succeeds();
    }
    let cookie = sandbox.read("dist/releases/COOKIE");
    assert!(cookie.len() == 64 && cookie != sandbox.read("other/releases/COOKIE"));
    let mode = fs::metadata(sandbox.path("dist/releases/COOKIE")).unwrap().permissions().mode();
    assert_eq!(mode & 0o077, 0);
    sandbox.write("dist/data", "mine");
    sandbox.beamtalk(&["version", "2.0.0"]).succeeds();
    sandbox.beamtalk(&["release", "-o", "dist"]).succeeds();
    assert_eq!(
        (sandbox.read("dist/releases/COOKIE"), &*sandbox.read("dist/data")),
        (cookie, "mine")
    );
    assert!(
        sandbox.exists("dist/lib/shop-2.0.0/ebin/shop.app")
            && !sandbox.exists("dist/lib/shop-1.2.0")
    );
    assert!(sandbox.read("dist/releases/2.0.0/shop.rel").starts_with("{release,"));
}

#[test]
fn a_targets_entry_is_sent_after_the_applications_start() {
    let sandbox = service("  initialize => Console printLine: \"up\"")
        .with("src/boot.bt", "Object subclass: Boot\n  class with: words => Console printLine: words. Program exit: 4")
        .with("config/vm.args", "");
    let target =
        "[[target]]\nname = 'srv'\nentry = 'Boot with:'\nkind = 'release'\noutput = 'dist'\n";
    sandbox.append("beamtalk.toml", target);
    sandbox.beamtalk(&["build", "--target", "srv"]).succeeds();
    let program = fs::read_dir(sandbox.path("dist/bin")).unwrap().next().unwrap().unwrap().path();
    let started = sandbox.program(program.to_str().unwrap()).args(["start", "a b", "-c"]).run();
    started.exits_with(4).stdout_is("up\n#(\"a b\", \"-c\")\n");
}

#[test]
fn the_steps_of_the_dockerfile_compile_each_dependency_once() {
    let page = include_str!("../../../docs/shipping.md");
    let steps = page.lines().filter_map(|line| line.strip_prefix("RUN beamtalk "));
    let steps: Vec<Vec<_>> = steps.map(|step| step.split(' ').collect()).collect();
    let sandbox = Sandbox::app("json = '~> 1.0'", "JsonLib id").with_seeded_home();
    sandbox.release("json", "1.0.0", "");
    sandbox.beamtalk(&["deps", "fetch"]).succeeds();
    sandbox.remove("src");
    sandbox.beamtalk(&steps[0]).succeeds();
    sandbox.print("JsonLib id");
    sandbox.beamtalk(&steps[1]).succeeds().stderr_has("bt@json@lib (cached)");
    let packed = sandbox.beamtalk(&["package"]).succeeds();
    packed.stdout_is("beamtalk.lock\nbeamtalk.toml\nsrc/main.bt\n");
}
