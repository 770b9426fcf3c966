//! Beamtalk source to Core Erlang, with no I/O.
//!
//! A build takes the [`interface`] of every file, joins them in a [`Program`], and then compiles
//! each file alone: `syntax` and `parser` make its tree, `check` judges its declarations, `resolve`
//! binds each method's variables, and `lower` turns it into `core`.

mod check;
mod control;
mod core;
mod diagnostic;
mod hierarchy;
mod interactive;
mod interface;
mod limits;
mod lower;
mod native;
mod parser;
mod program;
mod resolve;
mod source;
mod syntax;

pub use self::core::CoreModule;
pub use diagnostic::{Diagnostic, Severity, Span};
pub use interactive::{is_unfinished, starts_with_declaration};
pub use interface::{ClassInterface, ExtensionInterface, Interface, MethodInterface, interface};
pub use limits::STACK_SIZE;
pub use native::{Delegate, NativeClass, native_class};
pub use program::{File, Program, Unit, UnitKind};
pub use syntax::lexer::tokenize;
pub use syntax::types::{ClassName, Type};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Options {
    /// Off, every control-flow message is a real send with real closures.
    pub inline: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { inline: true }
    }
}

/// A mention of another package's class, which is in the file at `path`.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Use {
    pub span: Span,
    pub class: String,
    pub package: String,
    pub path: String,
}

pub struct Compiled {
    pub uses: Vec<Use>,
    pub diagnostics: Vec<Diagnostic>,
    /// `None` after an error.
    pub module: Option<CoreModule>,
}

impl Program {
    /// Compiles one file, whose `text` must be the one that its interface was taken from.
    pub fn compile(&self, unit: usize, file: usize, text: &str, options: Options) -> Compiled {
        let (tree, mut diagnostics) = parser::parse(text);
        let (mut module, mut uses) = (None, Vec::new());
        // The standard library defines the control-flow methods in terms of their inlined forms.
        let options =
            Options { inline: options.inline || self.units[unit].kind == UnitKind::Stdlib };
        // A tree with holes would only add errors that follow from the first ones.
        if diagnostics.is_empty() {
            let source = source::Source::new(self, unit, file, text, options);
            check::declarations(&source, &tree);
            module = Some(lower::module(&source, &tree));
            uses = source.uses.take();
            diagnostics = source.into_diagnostics();
            diagnostics.retain(|diagnostic| !check::is_expected(diagnostic, &tree.expectations));
        }
        Compiled::new(module, diagnostics, uses)
    }
}

impl Compiled {
    fn new(
        module: Option<CoreModule>,
        mut diagnostics: Vec<Diagnostic>,
        mut uses: Vec<Use>,
    ) -> Self {
        diagnostics.sort_by(|a, b| (a.span.start, &a.message).cmp(&(b.span.start, &b.message)));
        diagnostics.dedup();
        let failed = diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error);
        uses.sort_by_key(|mention| mention.span.start);
        uses.dedup();
        Self { uses, diagnostics, module: module.filter(|_| !failed) }
    }
}
