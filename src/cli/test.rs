//! `beamtalk test`.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use super::build::WarningFlags;
use crate::commands::watch::{Watched, watch};
use crate::diagnostics::Result;
use crate::project::Context;
use crate::testing::{self, TestOptions};

/// Erlang's timers count milliseconds in 32 bits.
const MAX_SECONDS: f64 = 4_000_000.0;

/// Build the package and run its tests: BUnit, EUnit and Common Test
#[derive(clap::Args)]
#[command(after_help = "Examples:
  beamtalk test
  beamtalk test test/cart_test.bt --filter testTotal
  beamtalk test native/test/cart_SUITE.erl")]
pub struct Test {
    /// Test files or folders [default: all of test/ and native/]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Run only the tests whose name, such as CartTest>>testTotal, contains TEXT
    #[arg(long, value_name = "TEXT")]
    filter: Option<String>,
    /// Also write the results to FILE as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// How many test classes run at once; 0 is one for each core
    #[arg(short, long, value_name = "N", default_value_t = 0)]
    jobs: u16,
    /// The time limit for each test; 0 is none
    #[arg(long, value_name = "SECONDS", default_value_t = testing::DEFAULT_TEST_SECONDS, value_parser = parse_seconds)]
    timeout: f64,
    /// Do it again whenever a source file or manifest changes
    #[arg(long)]
    watch: bool,
    #[command(flatten)]
    warnings: WarningFlags,
}

impl Test {
    pub fn invalidate_report(&self, context: &Context) -> Result<()> {
        self.junit.iter().try_for_each(|path| testing::invalidate_report(context, path))
    }

    pub fn execute(self, context: &Context) -> Result<ExitCode> {
        if self.watch {
            return watch(context, &Watched::tests(context, &self.paths)?);
        }
        let Self { paths, filter, junit, jobs, timeout, warnings, .. } = self;
        let warnings = warnings.choice();
        let time_limit = Some(Duration::from_secs_f64(timeout)).filter(|limit| !limit.is_zero());
        testing::test(context, &TestOptions { paths, filter, jobs, time_limit, junit, warnings })
    }
}

fn parse_seconds(text: &str) -> Result<f64, String> {
    let seconds = text.parse().ok().filter(|seconds| (0.0..=MAX_SECONDS).contains(seconds));
    seconds.ok_or_else(|| format!("give a number of seconds from 0 to {MAX_SECONDS}, such as 2.5"))
}
