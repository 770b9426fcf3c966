//! Reads a table of a fixed shape into a serde struct.
//!
//! serde stops at its first error, so it is given one table at a time: a bad entry of the lock or
//! of an index then hides no other.

use serde::Deserialize;
use toml::Spanned;
use toml::de::{DeValue, ValueDeserializer};

use super::{Layer, Table};
use crate::diagnostics::{Diagnostic, Place};

impl<'a> Table<'a> {
    /// Keys that `T` lacks are ignored. `help` describes a good table. Only the top layer is read.
    pub fn deserialize<T: Deserialize<'a>>(&self, help: &str) -> Option<T> {
        let Layer { source, span, table } = self.top();
        let value = Spanned::new(span.clone(), DeValue::Table((*table).clone()));
        let report = |error: toml::de::Error| {
            let place = Place::new(source, error.span().unwrap_or(span.clone()));
            let entry = self.entries().find(|entry| entry.value.span() == place.span);
            let name = entry.map_or(self.name.clone(), |entry| entry.name);
            let problem = Diagnostic::error(format!("in `{name}`: {}", error.message()));
            self.problems.borrow_mut().push(problem.with_help(help).at(place));
        };
        T::deserialize(ValueDeserializer::from(value)).map_err(report).ok()
    }

    /// A field of what [`Self::deserialize`] gave, as `parse` reads it.
    pub fn parse_field<T, E: Into<Diagnostic>>(
        &self,
        field: &Spanned<String>,
        parse: impl FnOnce(&str) -> Result<T, E>,
    ) -> Option<T> {
        let report = |problem: E| {
            let place = Place::new(self.top().source, field.span());
            self.problems.borrow_mut().push(problem.into().at(place));
        };
        parse(field.get_ref()).map_err(report).ok()
    }

    fn top(&self) -> &Layer<'a> {
        &self.layers[self.layers.len() - 1]
    }
}
