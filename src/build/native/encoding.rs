//! Finds encodings and line ends that Erlang misreads. Its own messages do not name the cause.

use std::fs;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::diagnostics::{Diagnostic, Place, Source};

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Fault {
    ByteOrderMark,
    Utf16,
    LoneCarriageReturns,
}

impl Fault {
    pub fn of(path: &Path) -> Option<Self> {
        let kind = path.extension()?;
        ["erl", "hrl", "xrl", "yrl"].iter().find(|it| kind == **it)?;
        match fs::read(path).ok()?.as_slice() {
            [0xEF, 0xBB, 0xBF, ..] => Some(Self::ByteOrderMark),
            [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [0, _, 0, ..] | [_, 0, _, 0, ..] => {
                Some(Self::Utf16)
            }
            text if text.trim_ascii().contains(&b'\r') && !text.trim_ascii().contains(&b'\n') => {
                Some(Self::LoneCarriageReturns)
            }
            _ => None,
        }
    }

    pub fn explain(self, shown: String) -> Diagnostic {
        let diagnostic = match self {
            Self::ByteOrderMark => {
                Diagnostic::error("this file starts with a byte-order mark, which Erlang refuses")
                    .with_help("save it as UTF-8 with no byte-order mark (BOM)")
            }
            Self::Utf16 => Diagnostic::error("this file is saved as UTF-16, which Erlang refuses")
                .with_help("save it as UTF-8 with no byte-order mark (BOM)"),
            Self::LoneCarriageReturns => Diagnostic::warning(
                "this file's lines end in CR alone, so for Erlang a comment runs to its end",
            )
            .with_help("save it with LF or CRLF line ends"),
        };
        diagnostic.at(Place::new(&Source::new(shown, ""), 0..0))
    }
}
