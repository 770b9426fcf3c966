//! Reads whole entries: from a line editor on a terminal, and plainly from anything else.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};

use super::completion::Completer;
use super::piped::Piped;
use crate::diagnostics::Result;
use crate::language::FileIndex;
use crate::language::syntax::{is_unfinished, starts_with_declaration as is_definition};
use crate::project::Context;

const HISTORY_FILE: &str = "repl_history";
const HISTORY_LINES: usize = 1000;

pub struct Input {
    editor: Option<Editor<Completer, FileHistory>>,
    piped: Piped,
    history: Option<PathBuf>,
    /// The line that ended a definition by starting something else.
    ahead: Option<String>,
    /// The last entry, if it was a definition. An indented line adds to it.
    reopenable: Option<String>,
}

enum Line {
    Text(String),
    Cancelled,
    End,
}

impl Input {
    pub fn new(context: &Context) -> Self {
        let history = context.environment.beamtalk_home().ok().map(|home| home.join(HISTORY_FILE));
        let config = Config::builder().completion_type(CompletionType::List).auto_add_history(true);
        let editor = io::stdin().is_terminal().then(|| {
            let mut editor = Editor::with_config(config.max_history_size(HISTORY_LINES)?.build())?;
            // There is none the first time.
            let _ = history.as_ref().map(|path| editor.load_history(path));
            Ok::<_, ReadlineError>(editor)
        });
        let (editor, piped) = (editor.and_then(Result::ok), Piped::default());
        Self { editor, piped, history, ahead: None, reopenable: None }
    }

    pub fn is_interactive(&self) -> bool {
        self.editor.is_some()
    }

    /// `None` at the end of input.
    pub fn entry(&mut self, completer: impl FnOnce() -> Completer) -> Result<Option<String>> {
        if let Some(editor) = &mut self.editor {
            editor.set_helper(Some(completer()));
        }
        let mut text = String::new();
        loop {
            let line = match self.line(if text.is_empty() { "> " } else { "… " })? {
                Line::Text(line) => line,
                Line::Cancelled => {
                    text.clear();
                    continue;
                }
                Line::End => return Ok(Some(text).filter(|text| !text.is_empty())),
            };
            let (is_blank, is_indented) = (line.trim().is_empty(), line.starts_with([' ', '\t']));
            if text.is_empty() && !is_blank {
                text = self.reopenable.take().filter(|_| is_indented).unwrap_or_default();
                if text.is_empty() && line.trim_start().starts_with(':') {
                    return Ok(Some(line.trim().to_owned()));
                }
            } else if text.is_empty() {
                continue;
            }
            let was_whole_definition = is_definition(&text) && !is_unfinished(&text);
            if was_whole_definition && (is_blank || !is_indented) {
                self.ahead = Some(line).filter(|_| !is_blank);
                break;
            }
            text += &line;
            text.push('\n');
            let has_members = is_definition(&text) && {
                let outline = FileIndex::of(&text).outline;
                !outline.has_extensions && outline.aliases.is_empty()
            };
            let is_doc_comment = text.lines().all(|line| line.trim_start().starts_with("///"));
            if !has_members && !is_doc_comment && !is_unfinished(&text) {
                break;
            }
        }
        self.reopenable = is_definition(&text).then(|| text.clone());
        Ok(Some(text))
    }

    fn line(&mut self, prompt: &str) -> Result<Line> {
        if let Some(line) = self.ahead.take() {
            return Ok(Line::Text(line));
        }
        let Some(editor) = &mut self.editor else {
            return Ok(self.piped.line()?.map_or(Line::End, Line::Text));
        };
        Ok(match editor.readline(prompt) {
            Ok(line) => {
                // A home that cannot be written costs only the history.
                let _ = self.history.as_ref().map(|path| editor.append_history(path));
                Line::Text(line)
            }
            Err(ReadlineError::Interrupted) => Line::Cancelled,
            Err(_) => Line::End,
        })
    }
}
