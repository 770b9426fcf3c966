//! Checking and compiling one file.

use std::collections::BTreeSet;

use crate::language::analysis::Analysis;
use crate::language::index::View;
use crate::language::syntax::Tree;
use crate::language::{
    CoreModule, Dependencies, FileId, Finding, Options, Program, UnitKind, Use, codegen,
};

pub struct Outcome {
    pub findings: Vec<Finding>,
    pub lints: Vec<Finding>,
    pub uses: Vec<Use>,
    /// The outcome stays the same while the text does, and [`Program::confirm`] accepts these.
    pub dependencies: Dependencies,
    /// `None` after an error, or a mere check.
    pub module: Option<CoreModule>,
}

impl Program {
    /// `text` must be the one that the file's index was made from.
    pub fn check(&self, file: FileId, text: &str) -> Outcome {
        let view = View::new(self, file);
        let tree = Tree::parse(text).in_edition(view.edition());
        let Analysis { findings, lints, uses, .. } =
            Analysis::of_file(&view, &tree, Options::default());
        Outcome { findings, lints, uses, dependencies: view.into_dependencies(), module: None }
    }

    /// Checks the file, and generates its code if it has no error.
    pub fn compile(&self, file: FileId, text: &str, options: Options) -> Outcome {
        // The standard library defines the control-flow methods in terms of their inlined forms.
        let is_stdlib = self.units()[file.unit].kind == UnitKind::Stdlib;
        let options = Options { inline: options.inline || is_stdlib };
        let view = View::new(self, file);
        let tree = Tree::parse(text).in_edition(view.edition());
        let analysis = Analysis::of_file(&view, &tree, options);
        let module =
            (!analysis.has_errors()).then(|| codegen::module(&view, &tree, &analysis, options));
        let Analysis { findings, lints, uses, .. } = analysis;
        Outcome { findings, lints, uses, dependencies: view.into_dependencies(), module }
    }

    /// Compiles statements as the module of `file`. Also answers the variables that it takes.
    pub fn compile_statements(
        &self,
        file: FileId,
        text: &str,
        is_variable: impl Fn(&str) -> bool,
    ) -> (Outcome, Vec<String>) {
        let view = View::new(self, file);
        let tree = Tree::parse_statements(text).in_edition(view.edition());
        // In `<<size:8>>`, the variable is spelt as a keyword is.
        let words = tree.tokens().map(|token| token.text().trim_end_matches(':'));
        let words = words.filter(|word| is_variable(word));
        let inputs = Vec::from_iter(words.collect::<BTreeSet<_>>());
        let (analysis, variables) = Analysis::of_statements(&view, &tree, &inputs);
        let module = (!analysis.has_errors())
            .then(|| codegen::statements(&view, &tree, &variables, inputs.len()));
        let (Analysis { findings, lints, uses, .. }, inputs) =
            (analysis, inputs.into_iter().map(String::from).collect());
        (Outcome { findings, lints, uses, dependencies: view.into_dependencies(), module }, inputs)
    }
}
