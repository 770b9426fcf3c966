//! `@expect`, which silences the findings of one category in the code that follows it.

use super::Checker;
use crate::diagnostics::{Category, Severity};
use crate::language::Finding;
use crate::language::syntax::{Expect, Node, NodeKind, Word};
use crate::language::types::{Standard, Ty};

const EVERY_CATEGORY: &str = "all";

impl<'t> Checker<'t> {
    pub fn apply_expectations(&mut self) {
        if !self.tree.text().contains(Word::Expect.text()) {
            return;
        }
        let (mut expectations, mut needless) = (Vec::new(), Vec::new());
        for expect in self.tree.nodes().filter_map(Expect::cast) {
            let Some(name) = expect.category() else { continue };
            let category = Category::parse(name.text);
            if category.is_some() || name.text == EVERY_CATEGORY {
                let covered = expect.covers();
                let is_silenced =
                    move |it: &Finding| covered.contains(it.span()) && silences(category, it);
                // A syntax error may have hidden what it is there for.
                if self.tree.errors().is_empty() && !self.findings.iter().any(is_silenced) {
                    needless.push(self.needless(expect, name.text, category));
                }
                expectations.push(is_silenced);
                continue;
            }
            let spelt = name.text.replace('_', "-");
            if Category::UNCHECKED.contains(&spelt.as_str()) {
                continue;
            }
            let error = Finding::error(format!("unknown `@expect` category `{}`", name.text));
            let help =
                format!("the categories are {EVERY_CATEGORY}, {}", Category::NAMES.join(", "));
            self.report(
                error
                    .at(name.span)
                    .with_help(help)
                    .suggesting(&spelt, Category::NAMES.iter().copied()),
            );
        }
        self.findings
            .retain(|finding| !expectations.iter().any(|is_silenced| is_silenced(finding)));
        self.findings.append(&mut needless);
    }

    /// It is only a hint where a type is not known, since a checker that knows more, or less, may
    /// need it. What an Erlang call draws depends on the OTP that is installed.
    fn needless(&self, expect: Expect<'t>, name: &str, category: Option<Category>) -> Finding {
        use Category::{
            ArityMismatch, DeadAssignment, Deprecation, Dnu, Sendability, Type, UnresolvedFfi,
        };
        let covered = || expect.node().parent().into_iter().flat_map(Node::descendants);
        let is_vague =
            |ty: &Ty| matches!(ty, Ty::Dynamic(_) | Ty::Parameter(..)) || ty.is(Standard::Object);
        let is_in_doubt = match category {
            Some(UnresolvedFfi | ArityMismatch | Deprecation) if covered().any(names_erlang) => {
                true
            }
            Some(DeadAssignment) => true,
            None | Some(Type | Dnu | Sendability) => covered().any(|node| {
                names_erlang(node)
                    || self.inferred.of_node(node).is_some_and(|ty| {
                        is_vague(ty) || ty.is(Standard::Block) && ty.any(&is_vague)
                    })
            }),
            Some(_) => false,
        };
        let severity = if is_in_doubt { Severity::Hint } else { Severity::Warning };
        let finding = Finding::new(severity, format!("this `@expect {name}` silences nothing"))
            .at(expect.span());
        let others =
            self.findings.iter().filter(|it| expect.covers().contains(it.span()) && !it.is_error());
        finding.with_category(Category::Unused).with_help(
            match others.filter_map(|it| it.category).next() {
                Some(other) => {
                    format!("remove it, or write `@expect {}`", other.name().replace('-', "_"))
                }
                None => "remove it".into(),
            },
        )
    }
}

fn names_erlang(node: Node<'_>) -> bool {
    node.kind() == NodeKind::ClassReference && node.text() == "Erlang"
}

/// `None` stands for `all`. An error with no category cannot be expected away.
fn silences(expected: Option<Category>, finding: &Finding) -> bool {
    finding.expectable_category().is_some_and(|category| match expected {
        None => true,
        Some(Category::Type) => {
            !finding.is_error()
                && matches!(category, Category::Type | Category::Dnu | Category::TypeAnnotation)
        }
        Some(expected) => expected == category,
    })
}
