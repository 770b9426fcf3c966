//! The rules of `beamtalk lint`: code that runs, but is needless or probably not what was meant.
//!
//! A rule is one file with a `RULE`, and one line in the list below. It reports only what is true,
//! and gives edits only if they keep what the program does.

mod erlang;
mod fix;
mod processes;

use std::sync::LazyLock;

pub use fix::fixed;

use self::erlang::ErlangModule;
use super::{Checker, Variables};
use crate::diagnostics::Category;
use crate::language::Finding;
use crate::language::index::{KnownClass, View};
use crate::language::syntax::{Expr, Node, NodeKind};

macro_rules! rules {
    ($($module:ident,)*) => {
        $(mod $module;)*
        pub const RULES: &[Rule] = &[$($module::RULE,)*];
    };
}

rules! {
    blocking_timer,
    discarded_value,
    inspect_as_text,
    literal_backslash_n,
    literal_class_module,
    lost_assignment,
    missing_doc,
    missing_moduledoc,
    misspelt_selector,
    needless_annotation,
    needless_parentheses,
    needless_period,
    needless_return,
    overwritten_value,
    repeated_receiver,
    shadowed_variable,
}

pub struct Rule {
    pub name: &'static str,
    pub category: Category,
    /// Markdown: a line that says what it finds, then why, then examples. A test runs those under
    /// `## Bad` and `## Good`.
    pub page: &'static str,
    check: Check,
}

enum Check {
    /// Called for each node of these kinds.
    Nodes(&'static [NodeKind], NodeCheck),
    /// Called for each `.erl` file in `native/`.
    Erlang(fn(&ErlangModule<'_>) -> Vec<Finding>),
}

type NodeCheck = for<'t> fn(&mut Context<'t, '_>, Node<'t>);

/// What a rule sees.
struct Context<'t, 'c> {
    checker: &'c Checker<'t>,
    view: &'t View<'t>,
    /// Those of the method, or of the field's default, that holds the node.
    variables: &'c Variables<'t>,
    rule: &'static Rule,
    found: &'c mut Vec<Finding>,
}

impl<'t> Context<'t, '_> {
    fn text(&self) -> &'t str {
        self.checker.tree.text()
    }

    /// Whether `expression` names this class of the standard library.
    fn is_standard(&self, expression: Expr<'_>, name: &str) -> bool {
        let reference = expression.as_class().filter(|class| class.name.name == name);
        reference.and_then(|class| self.view.class(&class.name)).is_some_and(KnownClass::in_stdlib)
    }

    fn report(&mut self, lint: Finding) {
        self.found.push(self.rule.sign(lint));
    }
}

impl Rule {
    fn sign(&self, lint: Finding) -> Finding {
        Finding { rule: Some(self.name.into()), ..lint.with_category(self.category) }
    }
}

/// The rules for each kind of node, at its number.
static BY_KIND: LazyLock<Vec<Vec<(&Rule, NodeCheck)>>> = LazyLock::new(|| {
    let mut table = Vec::new();
    for rule in RULES {
        let Check::Nodes(kinds, check) = rule.check else { continue };
        for &kind in kinds {
            table.resize(table.len().max(kind as usize + 1), Vec::new());
            table[kind as usize].push((rule, check));
        }
    }
    table
});

/// The lints of an Erlang module, in the order of its text.
pub fn erlang_lints(text: &str) -> Vec<Finding> {
    let (module, mut found) = (ErlangModule::read(text), Vec::new());
    for rule in RULES {
        if let Check::Erlang(check) = rule.check {
            found.extend(check(&module).into_iter().map(|lint| rule.sign(lint)));
        }
    }
    found.sort_by_key(|lint| lint.span().start);
    found
}

impl Checker<'_> {
    /// Runs every rule, in one walk. A tree with a syntax error may not be what its author meant,
    /// so it gets no lints.
    pub fn lints(&mut self) {
        if !self.tree.errors().is_empty() {
            return;
        }
        let (none, mut found) = (Variables::default(), Vec::new());
        let mut variables = &none;
        for node in self.tree.nodes() {
            let kind = node.kind();
            if matches!(kind, NodeKind::Method | NodeKind::Field) {
                variables = self.variables.get(&node.id()).unwrap_or(&none);
            }
            for &(rule, check) in BY_KIND.get(kind as usize).into_iter().flatten() {
                let (view, found) = (self.view, &mut found);
                check(&mut Context { checker: self, view, variables, rule, found }, node);
            }
        }
        self.findings.append(&mut found);
    }
}
