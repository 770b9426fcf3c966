//! Backslashes in strings that mean nothing in the newer edition.

use super::Checker;
use crate::language::Span;
use crate::language::syntax::{Edition, STRING_ESCAPES};

impl Checker<'_> {
    pub fn escapes(&mut self) {
        if self.tree.edition() == Edition::Original {
            return;
        }
        for (span, escaped) in self.tree.tokens().flat_map(|token| token.escapes()) {
            if STRING_ESCAPES.iter().all(|(known, _)| *known != escaped) {
                self.unknown_escape(span, escaped);
            }
        }
    }

    fn unknown_escape(&mut self, span: Span, escaped: char) {
        let shown = escaped.escape_debug();
        self.error(
            span,
            format!("a backslash before `{shown}` is no escape in edition 0.5"),
            r#"write `\\` for a backslash, as in the pattern "\\d"; the escapes are \n \r \t \0 \\ \" \{ \}"#,
        );
    }
}
