//! What a launched VM tells the tool.

use std::time::Duration;

use crate::erlang::Term;

#[derive(Debug)]
pub enum Event {
    /// The VM now handles SIGTERM.
    Ready,
    /// It got SIGTERM, and is stopping its applications.
    Stopping,
    /// It has only its logs left to write.
    Halting,
    FailedToStart {
        application: String,
        cause: String,
    },
    Serving,
    ServiceStopped,
    UnknownClass {
        known: Vec<String>,
    },
    UnknownSelector {
        class_side: Vec<String>,
        instance_side: Vec<String>,
    },
    /// A framework is about to run this many tests, modules or suites.
    TestsRunning {
        number: usize,
        noun: String,
    },
    TestsFilteredOut(usize),
    TestStarted(TestName),
    TestEnded(Outcome),
    TestsFinished,
}

/// A BUnit class and method, or the like in another framework.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct TestName {
    pub suite: String,
    pub test: String,
}

impl std::fmt::Display for TestName {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{}>>{}", self.suite, self.test)
    }
}

#[derive(Debug)]
pub struct Outcome {
    pub name: TestName,
    pub duration: Duration,
    pub verdict: Verdict,
}

#[derive(Debug)]
pub enum Verdict {
    Passed,
    Skipped { reason: String },
    Failed(Box<Failure>),
}

#[derive(Debug, Default)]
pub struct Failure {
    pub kind: String,
    pub message: String,
    pub hint: Option<String>,
    /// `setUp` or another hook, if the test itself was not what failed.
    pub hook: Option<String>,
    pub expected: Option<String>,
    pub actual: Option<String>,
    /// Innermost first.
    pub frames: Vec<Frame>,
}

#[derive(Debug)]
pub struct Frame {
    /// `Class>>selector` or `module:function/1`.
    pub name: String,
    pub file: String,
    pub line: usize,
}

impl Event {
    pub fn from_term(term: &Term) -> Option<Self> {
        let parts = term.as_tuple().unwrap_or(std::slice::from_ref(term));
        let (tag, fields) = parts.split_first()?;
        Some(match (tag.as_atom()?, fields) {
            ("ready", []) => Self::Ready,
            ("stopping", []) => Self::Stopping,
            ("halting", []) => Self::Halting,
            ("failed_to_start", [application, cause]) => {
                Self::FailedToStart { application: application.to_text()?, cause: cause.to_text()? }
            }
            ("serving", []) => Self::Serving,
            ("service_stopped", []) => Self::ServiceStopped,
            ("unknown_class", [known]) => Self::UnknownClass { known: texts(known)? },
            ("unknown_selector", [class_side, instance_side]) => Self::UnknownSelector {
                class_side: texts(class_side)?,
                instance_side: texts(instance_side)?,
            },
            ("running", [count, noun]) => {
                Self::TestsRunning { number: number(count)?, noun: noun.to_text()? }
            }
            ("filtered_out", [count]) => Self::TestsFilteredOut(number(count)?),
            ("started", [suite, test]) => Self::TestStarted(test_name(suite, test)?),
            ("ended", [suite, test, microseconds, ending]) => Self::TestEnded(Outcome {
                name: test_name(suite, test)?,
                duration: Duration::from_micros(number(microseconds)?),
                verdict: verdict(ending)?,
            }),
            ("finished", []) => Self::TestsFinished,
            _ => return None,
        })
    }
}

fn test_name(suite: &Term, test: &Term) -> Option<TestName> {
    Some(TestName { suite: suite.to_text()?, test: test.to_text()? })
}

fn verdict(term: &Term) -> Option<Verdict> {
    let parts = term.as_tuple().unwrap_or(std::slice::from_ref(term));
    let (tag, fields) = parts.split_first()?;
    match (tag.as_atom()?, fields) {
        ("passed", []) => Some(Verdict::Passed),
        ("skipped", [reason]) => Some(Verdict::Skipped { reason: reason.to_text()? }),
        ("failed", [details]) => Some(Verdict::Failed(Box::new(failure(details)?))),
        _ => None,
    }
}

fn failure(map: &Term) -> Option<Failure> {
    Some(Failure {
        kind: text(map, "kind")?,
        message: text(map, "message")?,
        hint: text(map, "hint"),
        hook: text(map, "hook"),
        expected: text(map, "expected"),
        actual: text(map, "actual"),
        frames: map.get("frames")?.as_list()?.iter().filter_map(frame).collect(),
    })
}

fn frame(map: &Term) -> Option<Frame> {
    Some(Frame {
        name: text(map, "name")?,
        file: text(map, "file")?,
        line: number(map.get("line")?)?,
    })
}

fn text(map: &Term, key: &str) -> Option<String> {
    map.get(key)?.to_text()
}

fn texts(list: &Term) -> Option<Vec<String>> {
    list.as_list()?.iter().map(Term::to_text).collect()
}

fn number<T: TryFrom<i64>>(term: &Term) -> Option<T> {
    term.as_integer()?.try_into().ok()
}
