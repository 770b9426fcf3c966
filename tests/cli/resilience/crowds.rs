//! Many commands at once.

use std::process::Child;

use crate::support::{HexServer, Outcome, Release, Sandbox};

fn finish(children: impl IntoIterator<Item = Child>) -> Vec<Outcome> {
    let children: Vec<_> = children.into_iter().collect();
    let outcome = |child: Child| Outcome::from(child.wait_with_output().unwrap()).succeeds();
    children.into_iter().map(outcome).collect()
}

#[test]
fn eight_commands_share_one_project() {
    let mut sandbox = Sandbox::app("json = { git = '$UP/json' }", "JsonLib id").with_seeded_home();
    sandbox.set_variable("BEAMTALK_WARM", "1");
    for name in ["json", "left", "right"] {
        sandbox.tag(name, "1.0.0", "");
    }
    sandbox.write("test/a_test.bt", "TestCase subclass: ATest\n  testA => self assert: true\n");
    let commands: [&[&str]; 8] = [
        &["build"],
        &["run"],
        &["test"],
        &["cache", "clean"],
        &["deps", "add", "left", "--git", "../left"],
        &["deps", "add", "right", "--git", "../right"],
        &["check"],
        &["build", "--force"],
    ];
    let outcomes = finish(commands.map(|arguments| sandbox.command(arguments).spawn().unwrap()));
    assert_eq!(outcomes[1].stdout, "json 1.0.0\n");
    assert!(outcomes.iter().any(|it| it.stderr.contains("Waiting for another beamtalk")));
    let listed = sandbox.beamtalk(&["deps", "list", "--locked"]).succeeds();
    listed.stdout_has("left").stdout_has("right");
}

#[test]
fn eight_projects_share_one_empty_home() {
    let server = HexServer::start([Release::new("pool", "1.0.0")]);
    let first = Sandbox::new().with_private_home();
    first.tag("json", "1.0.0", "");
    let projects = Vec::from_iter((0..8).map(|number| {
        let native = if number < 2 { "pool = '1.0.0'" } else { "" };
        let needs = format!(
            "json = {{ git = '{}' }}\n[native.dependencies]\n{native}",
            first.beside("json")
        );
        let mut sandbox = Sandbox::app(&needs, &format!("JsonLib id size + {number}"));
        sandbox.home.clone_from(&first.home);
        sandbox.set_variable("BEAMTALK_WARM", "1");
        sandbox.use_hex(&server);
        sandbox
    }));
    let mut children: Vec<_> =
        projects.iter().map(|it| it.command(&["run"]).spawn().unwrap()).collect();
    children.push(first.command(&["cache", "clean"]).spawn().unwrap());
    let outcomes = finish(children);
    for (number, outcome) in outcomes[..8].iter().enumerate() {
        assert_eq!(outcome.stdout, format!("{}\n", 10 + number));
    }
    assert!(outcomes.iter().any(|it| it.stderr.contains("to finish compiling the runtime")));
}
