//! Lists of globs over a package's files.

use globset::{GlobBuilder, GlobMatcher};

use crate::diagnostics::{Diagnostic, Place};
use crate::project::document::{Entry, Table};

#[derive(Debug, Default)]
pub struct Patterns(pub Vec<Pattern>);

#[derive(Debug)]
pub struct Pattern {
    pub text: String,
    pub place: Place,
    matcher: GlobMatcher,
}

impl Patterns {
    pub fn read(entry: &Entry<'_>) -> Self {
        let read_one = |(written, place): (&str, Place)| {
            let parts = written.split('/').filter(|part| !matches!(*part, "" | "."));
            let text = parts.collect::<Vec<_>>().join("/");
            let problem = match GlobBuilder::new(&text).literal_separator(true).build() {
                _ if written.starts_with('/') || text.split('/').any(|part| part == "..") => {
                    Diagnostic::error(format!("'{written}' is outside this manifest's folder"))
                        .with_help("write a path below it, with no `..`")
                }
                Ok(glob) => return Some(Pattern { matcher: glob.compile_matcher(), text, place }),
                Err(cause) => {
                    Diagnostic::error(format!("'{written}' is not a valid glob: {}", cause.kind()))
                        .with_help("`*` matches within a name, and `**` any number of folders")
                }
            };
            entry.refuse_at(place, problem);
            None
        };
        Self(entry.placed_strings().into_iter().filter_map(read_one).collect())
    }

    pub fn at(table: &Table<'_>, key: &str) -> Option<Self> {
        table.get(key).map(|entry| Self::read(&entry))
    }

    /// A pattern that matches a folder covers all that is in it.
    pub fn cover(&self, path: &str) -> bool {
        let paths = || path.match_indices('/').map(|(end, _)| &path[..end]).chain([path]);
        self.0
            .iter()
            .any(|pattern| pattern.text.is_empty() || paths().any(|it| pattern.matches(it)))
    }
}

impl Pattern {
    pub fn matches(&self, path: &str) -> bool {
        self.matcher.is_match(path)
    }

    pub fn is_glob(&self) -> bool {
        self.start_and_depth().1 > 0
    }

    /// The segments before the first with a wildcard, and how many more a match has at most.
    pub fn start_and_depth(&self) -> (String, usize) {
        let is_plain = |part: &&str| !part.contains(['*', '?', '[', '{', '\\']);
        let start: Vec<_> = self.text.split('/').take_while(is_plain).collect();
        let rest = self.text.split('/').count() - start.len();
        (start.join("/"), if self.text.contains("**") { usize::MAX } else { rest })
    }
}

/// `[sources]`.
#[derive(Debug, Default)]
pub struct Sources {
    /// `None` for all of `src/`.
    pub include: Option<Patterns>,
    pub exclude: Patterns,
}

impl Sources {
    pub fn read(table: &Table<'_>) -> Self {
        table.expect_keys(&["include", "exclude"]);
        let exclude = Patterns::at(table, "exclude").unwrap_or_default();
        Self { include: Patterns::at(table, "include"), exclude }
    }
}

/// `[visibility]`.
#[derive(Debug, Default)]
pub struct Visibility {
    tags: Vec<(String, Patterns)>,
    default: Option<String>,
}

impl Visibility {
    pub fn read(table: &Table<'_>) -> Self {
        let tags = table.entries().filter(|entry| entry.key != "default");
        Self {
            tags: tags.map(|entry| (entry.written.to_owned(), Patterns::read(&entry))).collect(),
            default: table.get("default").and_then(|entry| entry.string()).map(str::to_owned),
        }
    }

    /// The tags of the class in the file at `path`.
    pub fn tags_of(&self, path: &str) -> Vec<&str> {
        let tags = self.tags.iter().filter(|(_, patterns)| patterns.cover(path));
        let tags: Vec<_> = tags.map(|(tag, _)| tag.as_str()).collect();
        if tags.is_empty() { self.default.as_deref().into_iter().collect() } else { tags }
    }
}
