//! `beamtalk explain`: the pages of the categories and of the lint rules.

use crate::diagnostics::{Category, Diagnostic, Result};
use crate::language::{RULES, Rule};
use crate::terminal::Ui;

/// `written` may be all that a diagnostic has in its brackets, such as `lint/needless-return`.
pub fn explain(ui: &Ui, written: &str) -> Result<()> {
    let name = written.trim_matches(['[', ']']).rsplit('/').next().unwrap_or_default();
    let name = name.replace('_', "-");
    if let Some(Rule { name, category, page, .. }) = RULES.iter().find(|rule| rule.name == name) {
        ui.output(format_args!("# {name}\n\nA lint rule of the category `{category}`.\n"));
        ui.output(page.trim_end());
    } else if let Some(category) = Category::parse(&name) {
        ui.output(format_args!("# {category}\n\n{}", category.page().trim_end()));
        let mut rules = RULES.iter().filter(|rule| rule.category == category).peekable();
        if rules.peek().is_some() {
            ui.output("\n## Lint rules\n");
            rules.for_each(|rule| {
                ui.output(format_args!("- `{}`: {}", rule.name, summary(rule.page)))
            });
        }
    } else {
        let names = RULES.iter().map(|rule| rule.name).chain(Category::NAMES.iter().copied());
        let error =
            Diagnostic::error(format!("there is no category or lint rule named `{written}`"));
        return Err(error
            .with_help("`beamtalk explain` lists them")
            .suggesting(&name, names)
            .into());
    }
    Ok(())
}

pub fn list(ui: &Ui) {
    let categories = Vec::from_iter(Category::ALL.iter().map(|it| (it.name(), it.page())));
    let rules = Vec::from_iter(RULES.iter().map(|rule| (rule.name, rule.page)));
    let width = categories.iter().chain(&rules).map(|(name, _)| name.len()).max().unwrap_or(0);
    for (title, entries) in [("Categories:", categories), ("\nLint rules:", rules)] {
        ui.output(title);
        for (name, page) in entries {
            ui.output(format_args!("  {name:width$}  {}", summary(page)));
        }
    }
}

fn summary(page: &str) -> &str {
    page.lines().next().unwrap_or_default()
}
