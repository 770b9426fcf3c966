//! Looking at a build through plain Erlang, and watching the tool start VMs.

use std::process::Command;

use super::{Outcome, Run, Sandbox};

impl Sandbox {
    /// Evaluates Erlang expressions with the built package on the code path, and prints the last.
    #[track_caller]
    pub fn erlang(&self, expressions: &str) -> Outcome {
        let mut erl = self.program("erl");
        erl.env("ERL_LIBS", "_build/dev/lib").env("ERL_CRASH_DUMP_SECONDS", "0");
        erl.args(["+fnu", "-noshell", "-boot", "no_dot_erlang", "-eval"]);
        erl.arg(format!(r#"io:format("~0p", [begin {expressions} end]), halt()."#));
        erl.run().succeeds()
    }

    /// The binary, with an `erl` first on `PATH` that runs the shell code `before`, then Erlang.
    pub fn command_with_erl_wrapper(&self, before: &str, arguments: &[&str]) -> Command {
        self.write_script("../bin/erl", &format!("{before}\nPATH=${{PATH#*:}} exec erl \"$@\""));
        let path = format!("{}:{}", self.path("../bin").display(), self.search_path());
        let mut command = self.command(arguments);
        command.env("PATH", path);
        command
    }

    /// Runs a command that must succeed, and counts the VMs that it starts.
    #[track_caller]
    pub fn count_vms(&self, arguments: &[&str]) -> usize {
        let count_start = r#"echo >> "${0%/*}/starts""#;
        // The tool runs a new wrapper once, to learn where it leads.
        self.command_with_erl_wrapper(count_start, &["doctor"]).run().succeeds();
        self.write("../bin/starts", "");
        self.command_with_erl_wrapper(count_start, arguments).run().succeeds();
        self.read("../bin/starts").lines().count()
    }

    /// A class whose code no earlier run of the tests can have left in the shared store.
    pub fn novel_class(&self, name: &str) -> String {
        format!("Object subclass: {name}\n  class origin => \"{}\"\n", self.root.display())
    }
}
