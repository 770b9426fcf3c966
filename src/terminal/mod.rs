//! The only writer to the terminal. Status and diagnostics go to stderr, results to stdout.

mod escape;
mod render;
mod snippet;
mod streams;

use std::fmt::Display;
use std::io::{self, IsTerminal};
use std::sync::{Mutex, MutexGuard, PoisonError};

use anstyle::{AnsiColor, Style};
use clap::{ColorChoice, ValueEnum};
use indicatif::{ProgressBar, ProgressStyle};

use crate::diagnostics::Diagnostic;
use crate::platform::Environment;

pub use escape::{printable, shell_word};
pub use streams::{Stream, check_output};

/// How many errors, and how many warnings, one report shows to a person.
const MAX_SHOWN: usize = 50;

pub const GOOD: Style = AnsiColor::Green.on_default().bold();
pub const BAD: Style = AnsiColor::Red.on_default().bold();
pub const NOTABLE: Style = AnsiColor::Yellow.on_default().bold();

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verbosity {
    Quiet,
    #[default]
    Normal,
    Verbose,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum MessageFormat {
    /// Snippets with a caret, on stderr
    #[default]
    Human,
    /// One JSON object a line, on stdout
    Json,
}

#[derive(Debug, Default)]
pub struct Ui {
    pub verbosity: Verbosity,
    pub format: MessageFormat,
    color_stdout: bool,
    color_stderr: bool,
    animate: bool,
    bar: Mutex<Option<ProgressBar>>,
}

impl Ui {
    pub fn new(
        verbosity: Verbosity,
        format: MessageFormat,
        color: ColorChoice,
        environment: &Environment,
    ) -> Self {
        let plain = environment.variable("NO_COLOR").is_some()
            || environment.variable("TERM").is_some_and(|term| term == "dumb");
        let colors = |is_terminal: bool| match color {
            ColorChoice::Always => true,
            ColorChoice::Never => false,
            ColorChoice::Auto => is_terminal && !plain,
        };
        let on_terminal = io::stderr().is_terminal();
        Self {
            verbosity,
            format,
            color_stdout: colors(io::stdout().is_terminal()),
            color_stderr: colors(on_terminal),
            animate: on_terminal && colors(true) && verbosity > Verbosity::Quiet,
            bar: Mutex::default(),
        }
    }

    /// A status line, such as `Building shop v0.1.0`, with the verb in colour.
    pub fn status(&self, verb: &str, rest: impl Display) {
        let style = if self.color_stderr { GOOD } else { Style::new() };
        if self.verbosity > Verbosity::Quiet {
            self.write_stderr(&format!("{style}{verb}{style:#} {}", printable(&rest.to_string())));
        }
    }

    /// A plain line on stderr, unless `--quiet`.
    pub fn note(&self, line: impl Display) {
        if self.verbosity > Verbosity::Quiet {
            self.tell(line);
        }
    }

    /// A plain line on stderr that the user asked for, so even under `--quiet`.
    pub fn tell(&self, line: impl Display) {
        self.write_stderr(&printable(&line.to_string()));
    }

    /// The line that the user types, trimmed. `None` at the end of input.
    pub fn ask(&self, question: &str) -> Option<String> {
        Stream::Stderr.write(format!("{} ", printable(question)).as_bytes());
        let mut line = String::new();
        io::stdin()
            .read_line(&mut line)
            .ok()
            .filter(|&read| read > 0)
            .map(|_| line.trim().to_owned())
    }

    /// A line on stderr, only under `--verbose`.
    pub fn detail(&self, line: impl Display) {
        if self.verbosity == Verbosity::Verbose {
            self.note(line);
        }
    }

    /// A line of what was asked for, on stdout, exactly as given.
    pub fn output(&self, line: impl Display) {
        Stream::Stdout.write(format!("{line}\n").as_bytes());
    }

    /// What a program printed, on stdout.
    pub fn relay(bytes: &[u8]) {
        Stream::Stdout.write(bytes);
    }

    /// `text` in `style`, if stdout takes colour.
    pub fn paint(&self, style: Style, text: impl Display) -> String {
        if self.color_stdout { format!("{style}{text}{style:#}") } else { text.to_string() }
    }

    pub fn warn(&self, message: impl Into<String>, help: impl Into<String>) {
        self.report(&[Diagnostic::warning(message).with_help(help)]);
    }

    /// Shows diagnostics, even under `--quiet`. Errors come last, so that they stay on the screen.
    pub fn report(&self, diagnostics: &[Diagnostic]) {
        let limit = if self.format == MessageFormat::Json { usize::MAX } else { MAX_SHOWN };
        self.report_up_to(limit, diagnostics);
    }

    /// As [`Self::report`], however many there are.
    pub fn report_all(&self, diagnostics: &[Diagnostic]) {
        self.report_up_to(usize::MAX, diagnostics);
    }

    fn report_up_to(&self, limit: usize, diagnostics: &[Diagnostic]) {
        let (errors, mut warnings): (Vec<_>, Vec<_>) =
            diagnostics.iter().partition(|d| d.is_error());
        if warnings.len() > limit {
            // Hints must not crowd out warnings.
            warnings.sort_by_key(|it| std::cmp::Reverse(it.severity));
        }
        for (group, noun) in [(warnings, "warning"), (errors, "error")] {
            for diagnostic in group.iter().take(limit) {
                match self.format {
                    MessageFormat::Json => self.output(render::json(diagnostic)),
                    MessageFormat::Human => {
                        self.write_stderr(&render::human(diagnostic, self.color_stderr));
                    }
                }
            }
            if group.len() > limit {
                let hidden = count(group.len() - limit, &format!("more {noun}"));
                self.write_stderr(&format!(
                    "{hidden} not shown; --message-format json has them all"
                ));
            }
        }
    }

    /// A bar that counts to `total` on a terminal, and nothing elsewhere. It clears when dropped.
    pub fn progress(&self, label: &str, total: usize) -> Progress<'_> {
        if self.animate {
            let style = ProgressStyle::with_template("{prefix:.cyan.bold} [{bar:30}] {pos}/{len}")
                .unwrap_or_else(|_| ProgressStyle::default_bar())
                .progress_chars("=> ");
            let bar =
                ProgressBar::new(total as u64).with_style(style).with_prefix(label.to_owned());
            bar.tick();
            *self.bar() = Some(bar);
        }
        Progress { ui: self }
    }

    fn bar(&self) -> MutexGuard<'_, Option<ProgressBar>> {
        self.bar.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn write_stderr(&self, text: &str) {
        let write = || Stream::Stderr.write(format!("{text}\n").as_bytes());
        match &*self.bar() {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
    }
}

pub struct Progress<'a> {
    ui: &'a Ui,
}

impl Progress<'_> {
    pub fn advance(&self) {
        if let Some(bar) = &*self.ui.bar() {
            bar.inc(1);
        }
    }
}

impl Drop for Progress<'_> {
    fn drop(&mut self) {
        if let Some(bar) = self.ui.bar().take() {
            bar.finish_and_clear();
        }
    }
}

/// A diagnostic as a person reads it, with no colour.
pub fn render_plainly(diagnostic: &Diagnostic) -> String {
    render::human(diagnostic, false)
}

/// `1 module`, `2 modules`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
