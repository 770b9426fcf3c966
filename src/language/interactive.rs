//! What the REPL asks of the compiler.

use std::collections::BTreeSet;

use super::program::Program;
use super::source::Source;
use super::syntax::ast::{ClassName, Parameter, Side, Spanned};
use super::syntax::token::Kind;
use super::{Compiled, Options, Span, lower, parser, tokenize};

pub use parser::starts_with_declaration;

/// Whether `text` stops in the middle of something.
pub fn is_unfinished(text: &str) -> bool {
    let mut problems = Vec::new();
    let tokens = tokenize(text, &mut problems);
    let wants_more = tokens.iter().rfind(|token| token.kind != Kind::End).is_some_and(|last| {
        last.kind == Kind::Keyword
            || last.operator().is_some()
            || [":=", "=>", ";"].iter().any(|mark| last.is(mark))
    });
    wants_more
        || tokens.iter().map(|token| token.nesting()).sum::<i32>() > 0
        || problems.iter().any(|problem| problem.message.ends_with("never ends"))
}

impl Program {
    /// Compiles statements as the module of `file`. Also answers which of `variables` it takes.
    pub fn compile_statements(
        &self,
        (unit, file): (usize, usize),
        text: &str,
        is_variable: impl Fn(&str) -> bool,
    ) -> (Compiled, Vec<String>) {
        let written = |span: Span| &text[span.start as usize..span.end as usize];
        let words = tokenize(text, &mut Vec::new()).into_iter().map(|token| written(token.span));
        let names: BTreeSet<_> =
            words.filter(|word| is_variable(word)).map(str::to_owned).collect();
        let parameter = |name: &String| Parameter {
            name: Spanned { value: name.clone(), span: Span { start: 0, end: 0 } },
            annotation: None,
        };
        let inputs: Vec<_> = names.iter().map(parameter).collect();
        let (body, mut diagnostics) = parser::parse_statements(text);
        let mut module = None;
        if diagnostics.is_empty() {
            let source = Source::new(self, unit, file, text, Options::default());
            module = Some(lower::statements(&source, &inputs, &body));
            diagnostics = source.into_diagnostics();
        }
        (Compiled::new(module, diagnostics, Vec::new()), names.into_iter().collect())
    }

    pub fn class_names(&self, unit: usize) -> BTreeSet<&str> {
        self.visible_names(unit).collect()
    }

    /// What the class, or else its instances, understand. `None` if there is no such class.
    pub fn selectors_of(&self, unit: usize, class: &str, of_class: bool) -> Option<BTreeSet<&str>> {
        let side = if of_class { Side::Class } else { Side::Instance };
        let own = self.class(unit, &ClassName::parse(class))?.selectors(side);
        let of_any_class = of_class.then(|| self.selectors_of(unit, "Class", false)).flatten();
        Some(own.chain(of_any_class.into_iter().flatten()).collect())
    }

    /// The unit and file of a class.
    pub fn place_of(&self, unit: usize, class: &str) -> Option<(usize, usize)> {
        let definition = self.class(unit, &ClassName::parse(class))?.definition;
        Some((definition.unit, definition.file))
    }
}
