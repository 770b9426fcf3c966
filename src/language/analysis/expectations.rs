//! `@expect`, which silences the findings of one category in the code that follows it.

use super::Checker;
use crate::diagnostics::Category;
use crate::language::Finding;
use crate::language::syntax::{Expect, Word};

const EVERY_CATEGORY: &str = "all";

impl Checker<'_> {
    pub fn apply_expectations(&mut self) {
        if !self.tree.text().contains(Word::Expect.text()) {
            return;
        }
        let mut expectations = Vec::new();
        for expect in self.tree.nodes().filter_map(Expect::cast) {
            let Some(name) = expect.category() else { continue };
            let category = Category::parse(name.text);
            if category.is_some() || name.text == EVERY_CATEGORY {
                expectations.push((category, expect.covers()));
                continue;
            }
            let error = Finding::error(format!("unknown `@expect` category `{}`", name.text));
            let help =
                format!("the categories are {EVERY_CATEGORY}, {}", Category::NAMES.join(", "));
            let spelt = name.text.replace('_', "-");
            self.report(
                error
                    .at(name.span)
                    .with_help(help)
                    .suggesting(&spelt, Category::NAMES.iter().copied()),
            );
        }
        self.findings.retain(|finding| {
            !expectations.iter().any(|(category, covered)| {
                covered.contains(finding.span()) && silences(*category, finding)
            })
        });
    }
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
