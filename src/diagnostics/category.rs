//! The kinds of finding that `[diagnostics]` and `@expect` can name.

use std::fmt;

use serde::{Deserialize, Serialize};

macro_rules! categories {
    ($($variant:ident = $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub enum Category {
            $($variant,)*
        }

        impl Category {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];
            pub const NAMES: &[&str] = &[$($name,)*];
            const PAGES: &[&str] = &[$(include_str!(concat!("categories/", $name, ".md")),)*];
        }
    };
}

categories! {
    ActorNew = "actor-new",
    ArityMismatch = "arity-mismatch",
    DeadAssignment = "dead-assignment",
    Deprecation = "deprecation",
    Dnu = "dnu",
    EmptyBody = "empty-body",
    ExtensionConflict = "extension-conflict",
    Inheritance = "inheritance",
    Lint = "lint",
    Sendability = "sendability",
    ShadowedClass = "shadowed-class",
    TransitiveDependency = "transitive-dependency",
    Type = "type",
    TypeAnnotation = "type-annotation",
    UnresolvedClass = "unresolved-class",
    UnresolvedFfi = "unresolved-ffi",
    Unused = "unused",
    Visibility = "visibility",
}

impl Category {
    /// Those of the reference's newer checks, which this tool does not make. A package may name them.
    pub const UNCHECKED: &[&str] = &[
        "class-method-process-resource",
        "class-process-ffi",
        "class-state-abroad",
        "definite-assignment",
        "handleinfo-no-catch-all",
        "match-arm-block",
        "unguarded-late-read",
    ];

    /// The name that is shown, spelt with `-`.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// What `beamtalk explain` prints. It has the form of a lint rule's page.
    pub fn page(self) -> &'static str {
        Self::PAGES[self as usize]
    }

    /// Takes a name spelt with `-` or with `_`.
    pub fn parse(written: &str) -> Option<Self> {
        let name = written.replace('_', "-");
        Self::ALL.iter().copied().find(|category| category.name() == name)
    }
}

impl fmt::Display for Category {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}
