//! Every check that a file must pass, and what each of its variables means.
//!
//! It runs on broken trees too, and keeps what it learns in tables beside the tree. It reads other
//! files only through the index.

mod annotations;
mod bodies;
mod checker;
mod classes;
mod closures;
mod control;
mod declarations;
mod erlang;
mod escapes;
mod expectations;
mod fields;
mod inference;
pub mod lints;
mod matches;
mod methods;
mod names;
mod overrides;
mod owner;
mod protocols;
mod resolver;
mod undefined;
mod unused;
mod uses;
mod variables;

use std::collections::{HashMap, HashSet};

pub use closures::Lifetime;
pub use control::Control;
pub use inference::Inferred;
pub use names::{Use, singleton_class};
pub use owner::Owner;
pub use variables::{Binder, Local, SELF, ScopeId, Variable, Variables};

use self::checker::Checker;
use super::index::View;
use super::syntax::{NodeId, Tree};
use super::{Finding, Options};

pub struct Analysis<'t> {
    /// In the order of the file, syntax errors included.
    pub findings: Vec<Finding>,
    /// What only `beamtalk lint` shows, unless `[diagnostics]` says otherwise.
    pub lints: Vec<Finding>,
    pub uses: Vec<Use>,
    /// For each method, and each field that has a default.
    pub variables: HashMap<NodeId, Variables<'t>>,
    pub inferred: Inferred<'t>,
}

impl<'t> Analysis<'t> {
    pub fn of_file(view: &'t View<'t>, tree: &'t Tree, options: Options) -> Self {
        let mut checker = Checker::new(view, tree, options);
        checker.declarations();
        checker.annotations();
        checker.infer();
        checker.lints();
        checker.finish()
    }

    /// For statements that stand alone, in which `inputs` are variables already.
    pub fn of_statements(
        view: &'t View<'t>,
        tree: &'t Tree,
        inputs: &[&'t str],
    ) -> (Self, Variables<'t>) {
        let mut checker = Checker::new(view, tree, Options::default());
        let root = tree.nodes().next();
        root.inspect(|&root| checker.body(Owner::NONE, root, inputs, tree.statements()));
        checker.annotations();
        checker.infer();
        let mut analysis = checker.finish();
        let variables = root.and_then(|root| analysis.variables.remove(&root.id()));
        (analysis, variables.unwrap_or_default())
    }

    pub fn has_errors(&self) -> bool {
        self.findings.iter().any(Finding::is_error)
    }
}

impl<'t> Checker<'t> {
    fn finish(mut self) -> Analysis<'t> {
        self.escapes();
        self.apply_expectations();
        let Self { mut findings, mut uses, variables, inferred, tree, .. } = self;
        // One place gets one message, and the parser's is about the cause.
        let broken: HashSet<_> = tree.errors().iter().map(|error| error.span().start).collect();
        findings.retain(|finding| !broken.contains(&finding.span().start));
        findings.extend_from_slice(tree.errors());
        findings.sort_by(|a, b| (a.span().start, &a.message).cmp(&(b.span().start, &b.message)));
        findings.dedup();
        uses.sort_by_key(|mention| mention.span.start);
        uses.dedup();
        let (lints, findings) = findings.into_iter().partition(|it| it.rule.is_some());
        Analysis { findings, lints, uses, variables, inferred }
    }
}
