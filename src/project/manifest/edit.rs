//! Changes a manifest's text, keeping its comments and layout.

use std::sync::Arc;

use toml_edit::{Array, DocumentMut, InlineTable, Item, RawString, Table, TableLike, Value, value};

use super::dependencies::{INDEX_KEYS, REFERENCE_KEYS, SOURCE_KEYS};
use crate::diagnostics::{Error, Result, Source};

/// A table that lists dependencies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    Dependencies,
    DevDependencies,
    Native,
}

impl Section {
    pub const ALL: [Self; 3] = [Self::Dependencies, Self::DevDependencies, Self::Native];

    pub fn name(self) -> &'static str {
        match self {
            Self::Dependencies => "dependencies",
            Self::DevDependencies => "dev-dependencies",
            Self::Native => "native.dependencies",
        }
    }
}

pub struct Editor {
    name: String,
    document: DocumentMut,
}

impl Editor {
    /// `source` must be a manifest that has been parsed.
    pub fn new(source: &Source) -> Result<Self> {
        let document = source.text.parse().map_err(|cause| Error::new(format!("{cause}")))?;
        Ok(Self { name: source.name.clone(), document })
    }

    pub fn finish(self) -> Arc<Source> {
        Source::new(self.name, self.document.to_string())
    }

    pub fn set_version(&mut self, version: &semver::Version) {
        if let Some(package) = self.document.get_mut("package").and_then(Item::as_table_like_mut) {
            let old = package
                .get("version")
                .and_then(Item::as_value)
                .map(|it| it.clone().decorated("", ""));
            let quote =
                if old.is_some_and(|it| it.to_string().starts_with('\'')) { '\'' } else { '"' };
            let value = format!("{quote}{version}{quote}").parse();
            set(package, "version", value.unwrap_or(version.to_string().into()));
        }
    }

    /// Appends to `[workspace] members`, laid out like the entry before it.
    pub fn add_member(&mut self, pattern: &str) {
        let workspace = self.document.get_mut("workspace").and_then(Item::as_table_like_mut);
        let members = workspace.map(|it| it.entry("members").or_insert(value(Array::new())));
        let Some(members) = members.and_then(Item::as_array_mut) else { return };
        let text =
            |raw: Option<&RawString>| raw.and_then(RawString::as_str).unwrap_or("").to_owned();
        let mut entry = Value::from(pattern);
        // What is before the `]` belongs to the last entry, unless a comma follows that.
        let mut before_end = text(Some(members.trailing()));
        let mut indent = None;
        let has_comma = members.trailing_comma();
        let is_first = members.is_empty();
        if let Some(last) = members.iter_mut().last() {
            if !has_comma {
                before_end.insert_str(0, &text(last.decor().suffix()));
                last.decor_mut().set_suffix("");
            }
            indent = text(last.decor().prefix()).rsplit_once('\n').map(|(_, it)| it.to_owned());
            if last.clone().decorated("", "").to_string().starts_with('\'') {
                let literal = format!("'{pattern}'").parse::<Value>().ok();
                entry = literal.filter(|it| it.as_str() == Some(pattern)).unwrap_or(entry);
            }
        }
        // A comment stays on the line of the entry that it is about.
        let (prefix, before_end) = match (before_end.rsplit_once('\n'), indent) {
            (Some((comments, end)), indent) => {
                let indent = indent.unwrap_or(format!("{end}    "));
                (format!("{comments}\n{indent}"), format!("\n{end}"))
            }
            (None, Some(indent)) => (format!("\n{indent}"), before_end),
            (None, None) => (if is_first { "" } else { " " }.to_owned(), before_end),
        };
        members.push_formatted(entry.decorated(prefix, ""));
        members.set_trailing(before_end);
    }

    /// Gives `name` this source. An entry that is there keeps its place and its other keys.
    pub fn set_dependency(&mut self, section: Section, name: &str, source: &[(&str, Value)]) {
        let Some(table) = self.section(section, true) else { return };
        if let Some(details) = table.get_mut(name).and_then(Item::as_table_like_mut) {
            let is_kept = |key: &&&str| source.iter().any(|(new, _)| new == *key);
            let of_index = INDEX_KEYS.iter().filter(|_| !matches!(source, [("version", _)]));
            for key in
                SOURCE_KEYS.iter().chain(REFERENCE_KEYS).chain(of_index).filter(|key| !is_kept(key))
            {
                details.remove(key);
            }
            source.iter().for_each(|(key, value)| set(details, key, value.clone()));
            if let Some(inline) = table.get_mut(name).and_then(Item::as_inline_table_mut) {
                inline.fmt();
            }
        } else if let [("version", requirement)] = source {
            set(table, name, requirement.clone());
        } else {
            set(table, name, source.iter().cloned().collect::<InlineTable>().into());
        }
    }

    /// Returns whether it was there. Comments above the entry stay, since they may head a group.
    pub fn remove_dependency(&mut self, section: Section, name: &str) -> bool {
        let Some(table) = self.section(section, false) else { return false };
        let lines_above = |table: &dyn TableLike, key: &str| {
            let prefix = table.key(key).and_then(|key| key.leaf_decor().prefix()?.as_str());
            prefix.unwrap_or_default().to_owned()
        };
        let above = lines_above(table, name);
        let next = table.iter().map(|(key, _)| key.to_owned()).skip_while(|key| key != name).nth(1);
        if let Some(next) = next.filter(|next| table.get(next).is_some_and(Item::is_value)) {
            let joined =
                above.trim_end_matches([' ', '\t']).to_owned() + &lines_above(table, &next);
            if let Some(mut key) = table.key_mut(&next) {
                key.leaf_decor_mut().set_prefix(joined);
            }
        }
        table.remove(name).is_some()
    }

    fn section(&mut self, section: Section, create: bool) -> Option<&mut dyn TableLike> {
        let mut table: &mut dyn TableLike = self.document.as_table_mut();
        for name in section.name().split('.') {
            let mut keys = table.iter().map(|(key, _)| key.to_owned());
            let key = keys.find(|key| key.replace('_', "-") == name);
            drop(keys);
            let key = key.or(create.then(|| name.to_owned()))?;
            let mut fresh = Table::new();
            fresh.set_implicit(true);
            table = table.entry(&key).or_insert(Item::Table(fresh)).as_table_like_mut()?;
        }
        Some(table)
    }
}

/// Keeps the spaces and the comment around a value that is replaced.
fn set(table: &mut dyn TableLike, key: &str, mut value: Value) {
    match table.get_mut(key).and_then(Item::as_value_mut) {
        Some(old) => {
            *value.decor_mut() = old.decor().clone();
            *old = value;
        }
        None => drop(table.insert(key, Item::Value(value))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_member_follows_the_layout_of_the_list() {
        for (before, after) in [
            ("[workspace]\n", "[workspace]\nmembers = [\"b\"]\n"),
            ("workspace.members = [] # c\n", "workspace.members = [\"b\"] # c\n"),
            ("workspace = { members = [ 'a' ] }\n", "workspace = { members = [ 'a', 'b' ] }\n"),
            (
                "workspace.members = [\n\t'a', # c\n]\n",
                "workspace.members = [\n\t'a', # c\n\t'b',\n]\n",
            ),
            (
                "workspace.members = [\n  'a' # c\n]\n",
                "workspace.members = [\n  'a', # c\n  'b'\n]\n",
            ),
            ("workspace.members = [\n  'a']\n", "workspace.members = [\n  'a',\n  'b']\n"),
            ("workspace.members = [\n]\n", "workspace.members = [\n    \"b\"\n]\n"),
        ] {
            let mut editor = Editor::new(&Source::new("", before)).unwrap();
            editor.add_member("b");
            assert_eq!(editor.finish().text, after);
        }
    }
}
