//! The rules that a well-formed file must still obey.

mod class;
mod matches;
mod names;
mod sends;

pub use matches::exhaustiveness;
pub use sends::send;

use super::source::Source;
use super::syntax::ast::{Expectation, SourceFile};
use super::{Diagnostic, Severity};

pub fn declarations(source: &Source, tree: &SourceFile) {
    names::check(source, tree);
    if let Some((class, known)) = tree.class.as_ref().zip(source.own_class()) {
        class::check(source, class, known);
    }
    for extension in &tree.extensions {
        source.resolve(&extension.target.value, extension.target.span);
        class::method(source, &extension.method, None);
    }
}

/// Whether an `@expect` covers the diagnostic. Errors without a category cannot be expected away.
pub fn is_expected(diagnostic: &Diagnostic, expectations: &[Expectation]) -> bool {
    let Some(category) = &diagnostic.category else { return false };
    expectations.iter().filter(|expectation| expectation.covers.contains(diagnostic.span)).any(
        |expectation| match expectation.category.as_str() {
            "all" => true,
            "type" => {
                diagnostic.severity != Severity::Error
                    && matches!(category.as_str(), "type" | "dnu" | "type-annotation")
            }
            named => named.replace('_', "-") == *category,
        },
    )
}
