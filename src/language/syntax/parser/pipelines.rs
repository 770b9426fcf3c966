//! `value |> message |> message`. A stage makes ordinary sends, whose receiver is all that came
//! before, so no later layer has to know of pipelines to give them their meaning.

use super::cursor::Start;
use super::{Parser, Within};
use crate::language::Finding;
use crate::language::syntax::{Mark, NodeKind, TokenKind};

impl Parser<'_> {
    /// The stages after the expression of this `kind` that began at `start`.
    pub fn pipeline(&mut self, start: Start, mut kind: NodeKind) -> NodeKind {
        while self.eat(Mark::Pipe) {
            match self.peek().kind {
                TokenKind::Keyword => {}
                TokenKind::Name if self.count_link() => {
                    self.node(NodeKind::Message, Self::bump);
                    kind = self.finish(start, NodeKind::Send);
                    kind = self.unary_messages(start, kind);
                    kind = self.binary_messages(start, kind, 0);
                }
                other => {
                    let help = match other.is_operator() {
                        true => "a stage cannot start with an operator: use parentheses instead",
                        false => "a stage is a message with no receiver, as in `|> size`",
                    };
                    self.expected("a message after `|>`", help);
                    return kind;
                }
            }
            kind = self.keyword_messages(start, kind);
        }
        if self.at(Mark::Bang) {
            self.mixed_pipeline("a cast", "put the pipeline in parentheses, and cast to that");
        } else if self.at(Mark::Semicolon) && self.within != Within::Arm {
            self.mixed_pipeline(
                "a cascade",
                "put the pipeline in parentheses, and cascade to that",
            );
        }
        kind
    }

    pub fn mixed_pipeline(&mut self, other: &str, help: &str) {
        let error = Finding::error(format!("a pipeline cannot be mixed with {other}"));
        self.fail(error.at(self.peek().span).with_help(help));
    }
}
