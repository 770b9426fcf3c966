//! The record of a test run, which every report reads.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;
use std::{fmt, mem};

use crate::diagnostics::Diagnostic;
use crate::project::Project;
use crate::run::event::{Failure, Outcome, TestName, Verdict};

pub struct Report {
    /// The package's or the workspace's, once its manifest is read.
    pub name: Option<String>,
    pub started: Instant,
    pub packages: Vec<Results>,
    /// Why the run failed, apart from its tests.
    pub errors: Vec<Diagnostic>,
}

impl Report {
    pub fn new() -> Self {
        Self { name: None, started: Instant::now(), packages: Vec::new(), errors: Vec::new() }
    }

    pub fn counts(&self) -> Counts {
        Counts::of(self.packages.iter().flat_map(|results| &results.outcomes))
    }

    pub fn filtered_out(&self) -> usize {
        self.packages.iter().map(|results| results.filtered_out).sum()
    }
}

/// The results of one package.
pub struct Results {
    pub project: Arc<Project>,
    /// In the order in which they ended.
    pub outcomes: Vec<Outcome>,
    pub filtered_out: usize,
    /// Whether the VM got to the end of its plan.
    pub finished: bool,
    running: BTreeMap<TestName, Instant>,
}

impl Results {
    pub fn new(project: Arc<Project>) -> Self {
        Self {
            project,
            outcomes: Vec::new(),
            filtered_out: 0,
            finished: false,
            running: BTreeMap::new(),
        }
    }

    pub fn start(&mut self, name: TestName) {
        self.running.insert(name, Instant::now());
    }

    pub fn record(&mut self, outcome: Outcome) {
        self.running.remove(&outcome.name);
        self.outcomes.push(outcome);
    }

    /// A failure for each test that was running when the VM ended.
    pub fn fail_unfinished(&mut self) -> Vec<Outcome> {
        let failure = || Failure {
            kind: "vm_stopped".to_owned(),
            message: "The VM stopped while this test was running".to_owned(),
            ..Failure::default()
        };
        let fail = |(name, since): (TestName, Instant)| Outcome {
            name,
            duration: since.elapsed(),
            verdict: Verdict::Failed(Box::new(failure())),
        };
        mem::take(&mut self.running).into_iter().map(fail).collect()
    }

    /// The outcomes of each suite, whose order does not depend on how the suites interleaved.
    pub fn by_suite(&self) -> BTreeMap<&str, Vec<&Outcome>> {
        let mut suites = BTreeMap::<_, Vec<_>>::new();
        for outcome in &self.outcomes {
            suites.entry(outcome.name.suite.as_str()).or_default().push(outcome);
        }
        suites
    }
}

#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub passed: usize,
    pub failed: usize,
    pub skipped: usize,
}

impl Counts {
    pub fn of<'a>(outcomes: impl IntoIterator<Item = &'a Outcome>) -> Self {
        let mut counts = Self::default();
        for outcome in outcomes {
            match outcome.verdict {
                Verdict::Passed => counts.passed += 1,
                Verdict::Failed(_) => counts.failed += 1,
                Verdict::Skipped { .. } => counts.skipped += 1,
            }
        }
        counts
    }

    pub fn total(self) -> usize {
        self.passed + self.failed + self.skipped
    }
}

impl fmt::Display for Counts {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} passed, {} failed", self.passed, self.failed)?;
        if self.skipped > 0 {
            write!(out, ", {} skipped", self.skipped)?;
        }
        Ok(())
    }
}
