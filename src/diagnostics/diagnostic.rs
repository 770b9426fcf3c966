//! One problem. Each phase words its own, and `terminal` renders them all.

use serde::{Deserialize, Serialize};

use super::{Category, Edit, Place, suggest};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Severity {
    /// Shown only by `beamtalk lint`, which it fails.
    Lint,
    Hint,
    Warning,
    Error,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Lint => "lint",
            Self::Hint => "hint",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

/// `P` says where things are. A [`Place`] holds its file's text, and so can be shown. The language's
/// places only name their file, and so can be cached.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Diagnostic<P = Place> {
    pub severity: Severity,
    pub message: String,
    pub category: Option<Category>,
    /// The name of the lint rule that found it.
    pub rule: Option<Box<str>>,
    /// Whether `[diagnostics]` chose its severity.
    pub is_configured: bool,
    pub place: Option<P>,
    /// Other places that matter, in the same file or in another.
    pub labels: Vec<Label<P>>,
    /// What to do next.
    pub help: Option<String>,
    /// A fix that keeps what the program does, in the file of `place`. All are applied, or none.
    pub edits: Vec<Edit>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Label<P = Place> {
    pub place: P,
    pub text: String,
}

/// Equal for two reports of one problem.
pub type Identity = (Option<(String, usize)>, String);

impl<P> Diagnostic<P> {
    pub fn new(severity: Severity, message: impl Into<String>) -> Self {
        Self {
            severity,
            message: message.into(),
            category: None,
            rule: None,
            is_configured: false,
            place: None,
            labels: Vec::new(),
            help: None,
            edits: Vec::new(),
        }
    }

    pub fn error(message: impl Into<String>) -> Self {
        Self::new(Severity::Error, message)
    }

    pub fn warning(message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, message)
    }

    pub fn hint(message: impl Into<String>) -> Self {
        Self::new(Severity::Hint, message)
    }

    pub fn lint(message: impl Into<String>) -> Self {
        Self::new(Severity::Lint, message)
    }

    #[must_use]
    pub fn at(self, place: impl Into<P>) -> Self {
        Self { place: Some(place.into()), ..self }
    }

    #[must_use]
    pub fn with_label(mut self, place: impl Into<P>, text: impl Into<String>) -> Self {
        self.labels.push(Label { place: place.into(), text: text.into() });
        self
    }

    #[must_use]
    pub fn with_category(self, category: Category) -> Self {
        Self { category: Some(category), ..self }
    }

    #[must_use]
    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    #[must_use]
    pub fn with_edits(self, edits: impl IntoIterator<Item = Edit>) -> Self {
        Self { edits: edits.into_iter().collect(), ..self }
    }

    /// Replaces the help with the closest of `candidates`, if one is close to `name`.
    #[must_use]
    pub fn suggesting<'a>(self, name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        let others = candidates.into_iter().filter(|candidate| *candidate != name);
        match suggest::closest(name, others) {
            Some(candidate) => self.with_help(format!("did you mean `{candidate}`?")),
            None => self,
        }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// Its category, unless it is an error whose file could have no right code without it.
    pub fn expectable_category(&self) -> Option<Category> {
        use Category::{EmptyBody, ExtensionConflict, ShadowedClass};
        self.category.filter(|category| {
            !(self.is_error() && matches!(category, EmptyBody | ExtensionConflict | ShadowedClass))
        })
    }

    /// The same problem with places of another type. A label that has no such place is left out.
    pub fn map_places<Q>(self, convert: impl Fn(P) -> Option<Q>) -> Diagnostic<Q> {
        let Self { severity, message, category, rule, is_configured, place, labels, help, edits } =
            self;
        let convert_label = |Label { place, text }| Some(Label { place: convert(place)?, text });
        let labels = labels.into_iter().filter_map(convert_label).collect();
        let place = place.and_then(convert);
        Diagnostic { severity, message, category, rule, is_configured, place, labels, help, edits }
    }
}

impl Diagnostic {
    pub fn identity(&self) -> Identity {
        (
            self.place.as_ref().map(|at| (at.source.name.clone(), at.span.start)),
            self.message.clone(),
        )
    }
}
