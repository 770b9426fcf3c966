//! What formatting would change in one file.

use std::time::Duration;

use anstyle::AnsiColor;
use serde_json::json;
use similar::TextDiff;

use crate::diagnostics::Source;
use crate::terminal::{MessageFormat, Ui, printable};

/// After this, a huge file gets a diff that is right, but longer than it need be.
const PATIENCE: Duration = Duration::from_secs(1);

pub struct Diff {
    file: String,
    /// In the unified format.
    text: String,
}

impl Diff {
    pub fn new(source: &Source, formatted: &str) -> Self {
        let file = source.name.clone();
        let [old, new] = ["a", "b"].map(|side| format!("{side}/{}", file.trim_start_matches('/')));
        let diff = TextDiff::configure().timeout(PATIENCE).diff_lines(&*source.text, formatted);
        Self { file, text: printable(&diff.unified_diff().header(&old, &new).to_string()) }
    }

    pub fn show(&self, ui: &Ui) {
        if ui.format == MessageFormat::Json {
            return ui.output(json!({ "type": "diff", "file": self.file, "diff": self.text }));
        }
        let paint = |line: &str| match line.as_bytes().first() {
            Some(b'-') => ui.paint(AnsiColor::Red.on_default(), line),
            Some(b'+') => ui.paint(AnsiColor::Green.on_default(), line),
            Some(b'@') => ui.paint(AnsiColor::Cyan.on_default(), line),
            _ => line.to_owned(),
        };
        ui.output(Vec::from_iter(self.text.lines().map(paint)).join("\n"));
    }
}
