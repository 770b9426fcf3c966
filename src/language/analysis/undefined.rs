//! What to tell the user about a variable that is not defined.

use super::{Checker, Owner};
use crate::language::syntax::{Method, Name, NodeKind, Selector, Side, advice_for_foreign_word};
use crate::language::{Finding, Span};

/// Looking for the cause takes time, so it is done only for a file's first findings.
const MOST_EXPLAINED: usize = 100;

impl<'t> Checker<'t> {
    pub fn undefined_variable(
        &mut self,
        owner: Owner<'t>,
        method: Option<Method<'t>>,
        Name { text, span }: Name<'t>,
        visible: impl Iterator<Item = &'t str>,
    ) {
        let explains = self.findings.len() < MOST_EXPLAINED;
        let method = method.filter(|_| explains);
        let own_method = owner.class.and_then(|it| it.method(owner.side, &Selector::new(text)));
        let is_method = own_method.is_some_and(|(definer, _)| !definer.in_stdlib());
        let error = Finding::error(format!("undefined variable `{text}`")).at(span);
        let error = if let Some(line) = method.and_then(|method| self.outdented_line(method, span))
        {
            Finding::error("this line is indented as a method is, but has no `=>`")
                .at(line)
                .with_help("write `selector => body`, or indent the line if it belongs above")
        } else if [Side::Instance, Side::Class].iter().any(|side| owner.declares(*side, text)) {
            error.with_help(format!("to read the field, write `self.{text}`"))
        } else if let Some(advice) = advice_for_foreign_word(text).filter(|_| !is_method) {
            Finding::error(format!("Beamtalk has no `{text}`")).at(span).with_help(advice)
        } else {
            let help = match is_method {
                true => format!("to send it as a message, write `self {text}`"),
                false => format!(
                    "assign it first, with `{text} := …`; a variable made inside a block ends \
                     with that block"
                ),
            };
            error.with_help(help).suggesting(text, visible.take_while(|_| explains))
        };
        self.report(error);
    }

    /// The line of `span`, if it starts with a word no further right than the method's header
    /// does, while the method's first statement is not on such a line.
    fn outdented_line(&self, method: Method<'t>, span: Span) -> Option<Span> {
        let text = self.tree.text();
        let line_of = |span: Span| {
            let start = text[..span.start as usize].rfind('\n').map_or(0, |newline| newline + 1);
            let indent = text[start..].find(|it| it != ' ' && it != '\t').unwrap_or(0);
            (start, indent)
        };
        let (header, header_indent) = line_of(method.signature().span());
        let is_outdented = |(start, indent)| start > header && indent <= header_indent;
        let first = method.node().child(NodeKind::Statement)?.span();
        let (start, indent) = line_of(span);
        let line = text[start + indent..].lines().next()?.trim_end();
        (is_outdented((start, indent))
            && !is_outdented(line_of(first))
            && line.starts_with(char::is_lowercase))
        .then(|| Span::new(start + indent, start + indent + line.len()))
    }
}
