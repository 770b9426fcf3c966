//! Syntax that `fmt` rewrites, and that therefore cannot be tested in `tests/suite`.

use crate::support::Sandbox;

const MAIN: &str = r#"Actor subclass: Main
    instanceFirst => nil
    class show: value => Console printLine: value printString.
    class run =>
        self show: #(16rFF, 2r101, 0x10, #+ asString, #'plain')
        answer := 7 > 3
            ifTrue: [#more]
            ifFalse: [#less]
        self show: answer
        a:=1. b := a /* inline */ + 1. // trailing
        self show: [a := a+b. a*2] value
        self show: (b match: [1 -> #one; 2 -> #two])
        self show: #(1
            2,)
    state: ignored = 0
"#;

#[test]
fn it_means_the_same_before_and_after_formatting() {
    let sandbox = Sandbox::package("app").with("src/main.bt", MAIN);
    let printed = "#(255, 5, 16, \"+\", #plain)\n#more\n6\n#two\n#(1, 2)\n";
    sandbox.beamtalk(&["run", "Main", "run"]).succeeds().stdout_is(printed);
    sandbox.beamtalk(&["fmt"]).succeeds().stderr_has("Formatted 1 file");
    sandbox.beamtalk(&["run", "Main", "run"]).succeeds().stdout_is(printed);
}
