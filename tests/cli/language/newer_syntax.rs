//! Traits between builds and in the REPL, where a class must follow the protocol that it uses.

use std::fs::File;

use crate::support::{Run, Sandbox};

const SHOUTER: &str = "Value subclass: Shouter\n  uses: Loud\n";

fn loud(methods: &str) -> String {
    format!("Protocol define: Loud\n  {methods}\n")
}

#[test]
fn a_class_follows_a_changed_protocol() {
    let sandbox = Sandbox::app("", "\"{Shouter new greet} {Shouter methods size}\"")
        .with("src/shouter.bt", SHOUTER)
        .with("src/loud.bt", loud("greet => 1"));
    sandbox.prints("1 1");
    sandbox.write("src/loud.bt", loud("greet => 2"));
    sandbox.prints("2 1");
    sandbox.write("src/loud.bt", loud("greet => self more\n  more => 3"));
    sandbox.prints("3 2");
    sandbox.write("src/loud.bt", loud("greet => self more\n  more"));
    sandbox.beamtalk(&["build"]).fails().stderr_has("lacks the required `more`");
}

#[test]
fn a_package_keeps_its_own_comparable_at_run_time() {
    Sandbox::app("", "Protocol requiredMethods: #Comparable")
        .with("src/comparable.bt", "Protocol define: Comparable\n  rank\n")
        .prints("#(#rank)");
}

#[test]
fn the_repl_takes_binaries_pipelines_and_traits() {
    let (first, second) = (loud("greet => 1"), loud("greet => self more\n  more => 2"));
    let input = format!(
        "kind := 9\n<<kind:4>>\n1 max: 2 |>\n  negated\n{first}\n{SHOUTER}\nShouter new greet\n\
         {second}\nShouter new greet\n"
    );
    let sandbox = Sandbox::new().with("../input", input);
    let input = File::open(sandbox.beside("input")).unwrap();
    let stdout = sandbox.command(&["-q", "repl"]).stdin(input).run().succeeds().stdout;
    let values = stdout.lines().filter(|line| !line.contains(char::is_alphabetic));
    assert_eq!(Vec::from_iter(values), ["9", "<<9:4>>", "-2", "1", "2"], "{stdout}");
}
