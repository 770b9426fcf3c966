//! What actors and supervisors do differently in edition 0.5, and an application's supervisor in
//! either form.

use crate::support::{Outcome, Sandbox};

const LAMP: &str = r#"Server subclass: Lamp
  state: log = nil
  class supervisionPolicy => #permanent
  blow => self error: "blown"
  blowLater => self continueWith: #blow
  handleInfo: _message => self blow
  ping => #alive
  terminate: why => self.log ifNotNil: [:log | log note: why]
"#;

const LOG: &str = "Actor subclass: Log
  state: last = nil
  note: entry => self.last := entry
  last => self.last
";

/// Runs `statements`, which have a `lamp` that tells a `log` why it ended.
fn run(edition: &str, statements: &str) -> Outcome {
    let main = format!(
        "Object subclass: Main
  class until: done => [done value] whileFalse: [Timer sleep: 5]
  class run =>
    log := Log spawn
    lamp := Lamp spawnWith: #{{#log => log}}
{statements}"
    );
    let manifest = format!("[package]\nname = 'shop'\nversion = '0.1.0'\nedition = '{edition}'\n");
    Sandbox::package("shop")
        .with("beamtalk.toml", &manifest)
        .with("src/lamp.bt", LAMP)
        .with("src/log.bt", LOG)
        .with("src/room.bt", "Supervisor subclass: Room\n  childSpecs => #(Lamp)\n")
        .with("src/main.bt", &main)
        .beamtalk(&["run", "Main", "run"])
        .succeeds()
}

#[test]
fn an_error_that_nobody_waits_for_ends_the_actor() {
    for failure in ["lamp blow!", "lamp pid send: #surge", "lamp blowLater"] {
        let statements = format!(
            "    {failure}
    self until: [lamp isAlive not]
    {{error, trace}} := log last
    Console printLine: error message
    Console printLine: trace isEmpty
"
        );
        let outcome = run("0.5", &statements).stdout_is("blown\nfalse\n");
        let outcome = outcome.stderr_has("src/lamp.bt:4").stderr_lacks("beamtalk_error");
        assert_eq!(outcome.stderr.matches("blown").count(), 1, "{}", outcome.stderr);
    }
}

#[test]
fn in_edition_0_4_such_an_error_is_only_logged() {
    let statements = "    lamp blow!
    lamp pid send: #surge
    lamp blowLater
    Console printLine: lamp ping
";
    let outcome = run("0.4", statements).stdout_is("alive\n");
    assert_eq!(outcome.stderr.matches("blown").count(), 3, "{}", outcome.stderr);
}

#[test]
fn an_error_in_a_call_goes_to_the_sender_in_any_edition() {
    let statements = "    Console printLine: ([lamp blow] on: Error do: [:e | e message])
    Console printLine: lamp ping
";
    run("0.5", statements).stdout_is("blown\nalive\n");
}

#[test]
fn overriding_terminate_traps_exits() {
    let statements = "    lamp pid exit: #shutdown
    self until: [lamp isAlive not]
    Console printLine: log last
";
    run("0.5", statements).stdout_is("shutdown\n");
    run("0.4", statements).stdout_is("nil\n");
}

#[test]
fn a_supervisors_children_are_objects() {
    let statements = "    lamp stop\n    Console printLine: Room spawn children first class\n";
    run("0.5", statements).stdout_is("Lamp\n");
    run("0.4", statements).stdout_is("Symbol\n");
}

#[test]
fn a_supervisor_restarts_an_actor_whose_cast_failed() {
    let statements = "    lamp stop
    room := Room spawn
    old := room children first
    old blow!
    self until: [room children /= #(old)]
    Console printLine: room children first ping
";
    run("0.5", statements).stdout_is("alive\n").stderr_has("blown").stderr_lacks("beamtalk_error");
}

#[test]
fn an_applications_supervisor_may_have_instance_side_settings() {
    let room = "Supervisor subclass: Room
  childSpecs => #(Log)
  initialize =>
    Console printLine: #(self count, Room current =:= self)
    Program exit: 0
";
    let sandbox = Sandbox::package("shop").with("src/log.bt", LOG).with("src/room.bt", room);
    sandbox.append("beamtalk.toml", "[application]\nsupervisor = 'Room'\n");
    sandbox.beamtalk(&["run"]).succeeds().stdout_is("#(1, true)\n");
}
