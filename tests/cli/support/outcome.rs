use std::process::{Command, ExitStatus, Output};

pub trait Run {
    fn run(&mut self) -> Outcome;
}

impl Run for Command {
    fn run(&mut self) -> Outcome {
        self.output().unwrap_or_else(|cause| panic!("could not start {self:?}: {cause}")).into()
    }
}

/// What a finished command did. Each assertion shows all of it on failure.
pub struct Outcome {
    pub status: ExitStatus,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Self {
        Self {
            status: output.status,
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }
}

impl Outcome {
    #[track_caller]
    pub fn succeeds(self) -> Self {
        self.exits_with(0)
    }

    #[track_caller]
    pub fn fails(self) -> Self {
        self.exits_with(1)
    }

    #[track_caller]
    pub fn exits_with(self, code: i32) -> Self {
        self.check(self.status.code() == Some(code), &format!("exit status {code}"));
        self
    }

    #[track_caller]
    pub fn stdout_is(self, text: &str) -> Self {
        self.check(self.stdout == text, &format!("stdout to be {text:?}"));
        self
    }

    #[track_caller]
    pub fn stdout_has(self, text: &str) -> Self {
        self.check(self.stdout.contains(text), &format!("{text:?} on stdout"));
        self
    }

    #[track_caller]
    pub fn stderr_has(self, text: &str) -> Self {
        self.check(self.stderr.contains(text), &format!("{text:?} on stderr"));
        self
    }

    #[track_caller]
    pub fn stderr_lacks(self, text: &str) -> Self {
        self.check(!self.stderr.contains(text), &format!("no {text:?} on stderr"));
        self
    }

    #[track_caller]
    fn check(&self, holds: bool, expected: &str) {
        let Self { status, stdout, stderr } = self;
        assert!(holds, "expected {expected}\n{status}\n--- stdout\n{stdout}\n--- stderr\n{stderr}");
    }
}
