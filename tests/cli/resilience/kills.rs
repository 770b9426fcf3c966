//! Killing the tool at any moment leaves nothing to clean up, and no user's file cut.

use std::fs;
use std::os::unix::process::CommandExt;
use std::process::Stdio;
use std::thread;
use std::time::Instant;

use libc::{SIGHUP, SIGINT, SIGKILL, SIGTERM};

use super::{Dice, rounds};
use crate::processes::send;
use crate::support::{HexServer, Release, Sandbox, Session, eventually, files};

const NEEDS: &str = "json = { git = '$UP/json' }\n\n[native.dependencies]\npool = '1.0.0'";

#[derive(Clone, Copy, Debug)]
enum Moment {
    FirstUse,
    Fetching,
    HexPackages,
    Compiling,
    Editing,
    Cleaning,
}

impl Moment {
    fn prepare(self, sandbox: &Sandbox, round: usize) -> &'static [&'static str] {
        let forget = |parts: &[&str]| {
            let cache = sandbox.home.join("cache/v1");
            parts.iter().for_each(|part| files::remove(&cache.join(part)));
        };
        sandbox.depend_on(NEEDS);
        let use_all = "JsonLib id ++ ((Erlang pool) version) printString size printString";
        sandbox.print(&format!("\"{round} \" ++ ({use_all}) size printString"));
        match self {
            Self::FirstUse => {
                forget(&[""]);
                sandbox.remove("_build");
            }
            Self::Fetching => {
                forget(&["git", "checkouts", "downloads"]);
                sandbox.remove("beamtalk.lock");
                return &["deps", "fetch"];
            }
            Self::HexPackages => {
                let objects = walkdir::WalkDir::new(sandbox.home.join("cache/v1/objects"));
                let is_image = |path: &_| {
                    fs::read(path).is_ok_and(|it| {
                        memchr::memmem::find(&it, b"ebin/pool.app")
                            .or(memchr::memmem::find(&it, b"ebin/tank.app"))
                            .is_some()
                    })
                };
                let stored =
                    objects.into_iter().flatten().map(|it| it.into_path()).filter(is_image);
                stored.for_each(|path| fs::remove_file(path).unwrap());
                sandbox.remove("_build/dev/native");
            }
            Self::Compiling => {
                sandbox.write("native/own.erl", format!("-module(own).\n-vsn({round}).\n"));
                sandbox.remove("_build");
            }
            Self::Editing => return &["deps", "add", "extra", "--git", "../extra"],
            Self::Cleaning => return &["clean"],
        }
        &["build"]
    }
}

#[test]
fn the_command_after_a_kill_succeeds() {
    use Moment::*;
    // One package is compiled by rebar3, and the other by the worker.
    let pool = Release::new("pool", "1.0.0").requires("tank", "~> 1.0");
    let pool = pool.file("rebar.config", r#"{pre_hooks, [{compile, "true"}]}."#);
    let server = HexServer::start([pool, Release::new("tank", "1.0.0")]);
    let mut sandbox = Sandbox::new().on_rebar3s_otp().with_private_home();
    sandbox.use_hex(&server);
    sandbox.tag("json", "1.0.0", "");
    sandbox.tag("extra", "1.0.0", "");
    let user_files =
        || ["beamtalk.toml", "beamtalk.lock"].map(|it| fs::read(sandbox.path(it)).ok());
    let kinds = [FirstUse, Fetching, HexPackages, Compiling, Editing, Cleaning];
    // An undisturbed run of each shows how long it takes, and what it may write.
    let mut whole = Vec::new();
    let lengths = kinds.map(|moment| {
        let (arguments, start) = (moment.prepare(&sandbox, 0), Instant::now());
        sandbox.beamtalk(arguments).succeeds();
        whole.extend(user_files());
        start.elapsed()
    });
    let answer = sandbox.beamtalk(&["run"]).succeeds().stdout.replacen('0', "", 1);

    let mut dice = Dice::new();
    for round in 1..=rounds(10) {
        // Each kind once, then mostly the quick ones.
        let likely = [0, 1, 1, 1, 1, 2, 2, 3, 3, 3, 3, 3, 4, 4, 4, 4, 4, 4, 5, 5];
        let kind = if round <= kinds.len() { round - 1 } else { dice.pick(&likely) };
        let mut command = sandbox.command(kinds[kind].prepare(&sandbox, round));
        let before = user_files();
        command.process_group(0).stdout(Stdio::null()).stderr(Stdio::null());
        let mut tool = command.spawn().unwrap();
        thread::sleep(lengths[kind].mul_f64(dice.below(1000) as f64 / 1000.0));
        // Until it is waited for, no other process can have its id.
        let (process, with_children) = (tool.id() as i32, dice.below(2) == 0);
        // SAFETY: `kill` takes plain integers. It fails only if all have ended.
        unsafe { libc::kill(if with_children { -process } else { process }, SIGKILL) };
        tool.wait().unwrap();

        println!("round {round}: {:?}, with children: {with_children}", kinds[kind]);
        for (now, before) in user_files().into_iter().zip(before) {
            assert!(now == before || whole.contains(&now), "a user's file is cut");
        }
        sandbox.beamtalk(&["run"]).succeeds().stdout_is(&format!("{round}{answer}"));
        assert_eq!(sandbox.root.read_dir().unwrap().count(), 5, "litter is left");
    }
}

#[test]
fn a_signal_ends_a_build_and_its_vm() {
    let transform = "-module(slow).\n-export([parse_transform/2]).\n\
        parse_transform(Forms, _) -> file:write_file(os:getenv(\"STARTED\"), <<>>), \
        timer:sleep(infinity), Forms.\n";
    let sandbox = Sandbox::package("shop")
        .with("native/slow.erl", transform)
        .with("native/own.erl", "-module(own).\n-compile({parse_transform, slow}).\n");
    for signal in [SIGINT, SIGTERM, SIGHUP] {
        sandbox.remove("started");
        let mut command = sandbox.command(&["build"]);
        command.env("STARTED", sandbox.path("started"));
        let mut session = Session::start(command);
        eventually("the transform runs", || sandbox.exists("started"));
        send(session.child.id() as i32, signal);
        assert!(!session.child.wait().unwrap().success());
        let marker = sandbox.path("started").display().to_string();
        let all = || sandbox.program("ps").args(["axeww"]).output().unwrap().stdout;
        eventually("the VM ends", || !String::from_utf8_lossy(&all()).contains(&marker));
    }
}
