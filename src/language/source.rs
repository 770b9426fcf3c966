//! The file being compiled: its place in the program, what its names mean, and its diagnostics.

use std::cell::RefCell;

use super::hierarchy::KnownClass;
use super::program::{Definition, Facts, File, Lookup, Program, Reach, Role, UnitKind};
use super::syntax::ast::{ClassName, Type};
use super::{Diagnostic, Options, Severity, Span, Use};

/// Classes and globals of the live-editing tier, which this implementation does not have.
const IDE_TIER: &[&str] = &[
    "ActorSpawned",
    "ActorStopped",
    "AnnouncementNavigation",
    "BindingChanged",
    "BindingsView",
    "ChangeEntry",
    "ChangeLog",
    "ClassBuilder",
    "ClassLoaded",
    "ClassRemoved",
    "CompiledMethod",
    "FlushCompleted",
    "Inspector",
    "InspectorField",
    "ObjectStateChanged",
    "ProcessNavigation",
    "Session",
    "SubscriptionNode",
    "SupervisionChildAdded",
    "SupervisionChildCrashed",
    "SupervisionNode",
    "SupervisionTree",
    "SystemAnnouncer",
    "SystemNavigation",
    "Workspace",
    "WorkspaceInterface",
];

pub struct Source<'a> {
    pub program: &'a Program,
    pub unit: usize,
    pub index: usize,
    pub options: Options,
    line_starts: Vec<u32>,
    diagnostics: RefCell<Vec<Diagnostic>>,
    pub uses: RefCell<Vec<Use>>,
}

impl<'a> Source<'a> {
    pub fn new(
        program: &'a Program,
        unit: usize,
        index: usize,
        text: &str,
        options: Options,
    ) -> Self {
        let line_starts = text.match_indices('\n').map(|(at, _)| at as u32 + 1).collect();
        Self {
            program,
            unit,
            index,
            options,
            line_starts,
            diagnostics: RefCell::default(),
            uses: RefCell::default(),
        }
    }

    pub fn report(&self, diagnostic: Diagnostic) {
        self.diagnostics.borrow_mut().push(diagnostic);
    }

    pub fn error(&self, span: Span, message: impl Into<String>, help: impl Into<String>) {
        self.report(Diagnostic::error(span, message).help(help));
    }

    pub fn into_diagnostics(self) -> Vec<Diagnostic> {
        self.diagnostics.into_inner()
    }

    pub fn line(&self, span: Span) -> u32 {
        self.line_starts.partition_point(|start| *start <= span.start) as u32 + 1
    }

    pub fn file(&self) -> &'a File {
        &self.program.units[self.unit].files[self.index]
    }

    pub fn package(&self) -> &'a str {
        &self.program.units[self.unit].package
    }

    pub fn in_stdlib(&self) -> bool {
        self.program.units[self.unit].kind == UnitKind::Stdlib
    }

    pub fn facts(&self) -> &'a Facts {
        self.program.facts(self.unit)
    }

    pub fn own_class(&self) -> Option<KnownClass<'a>> {
        self.program.class_at(Definition { unit: self.unit, file: self.index, role: Role::Class })
    }

    pub fn class(&self, name: &ClassName) -> Option<KnownClass<'a>> {
        self.program.class(self.unit, name)
    }

    /// What a name in code means, reporting whatever is wrong with using it here.
    pub fn resolve(&self, name: &ClassName, span: Span) -> Option<Definition> {
        let definition = self.resolve_if_known(name, span);
        if matches!(self.program.lookup(self.unit, name), Lookup::Unknown) {
            self.report(self.unknown(name, span));
        }
        definition
    }

    /// The same, but silent about an unknown name, which in a type may be a type parameter.
    pub fn resolve_if_known(&self, name: &ClassName, span: Span) -> Option<Definition> {
        match self.program.lookup(self.unit, name) {
            Lookup::Found(definition, reach) => {
                self.check_reach(name, span, definition, reach);
                Some(definition)
            }
            Lookup::Ambiguous(rivals) => {
                let mut qualified: Vec<_> = rivals
                    .iter()
                    .map(|rival| format!("`{}@{}`", self.program.package(*rival), name.name))
                    .collect();
                qualified.sort();
                self.error(
                    span,
                    format!("`{name}` is ambiguous: more than one dependency defines it"),
                    format!("write {}", qualified.join(" or ")),
                );
                None
            }
            Lookup::Unknown => None,
        }
    }

    fn check_reach(&self, name: &ClassName, span: Span, definition: Definition, reach: Reach) {
        let (package, own) = (self.program.package(definition), self.package());
        if !matches!(reach, Reach::Own | Reach::Stdlib) {
            let (package, path) = (package.to_owned(), self.program.file(definition).path.clone());
            self.uses.borrow_mut().push(Use { span, class: name.name.clone(), package, path });
        }
        if reach != Reach::Own && self.program.is_internal(definition) {
            let message = format!(
                "`{}` is internal to package `{package}` and cannot be used from `{own}`",
                name.name
            );
            self.error(span, message, format!("use one of the public classes of `{package}`"));
        } else if let Reach::Through(direct) = reach {
            let via = &self.program.units[direct].package;
            let message = format!(
                "`{}` comes from the transitive dependency `{package}` (via `{via}`)",
                name.name
            );
            let mut diagnostic = Diagnostic::warning("transitive-dependency", span, message)
                .help(format!("add `{package}` to [dependencies] in beamtalk.toml"));
            if self.program.units[self.unit].strict_deps {
                diagnostic.message += ", which `strict-deps` forbids";
                (diagnostic.severity, diagnostic.category) = (Severity::Error, None);
            }
            self.report(diagnostic);
        }
    }

    fn unknown(&self, name: &ClassName, span: Span) -> Diagnostic {
        let Some(package) = &name.package else {
            if IDE_TIER.contains(&name.name.as_str()) {
                let warning = Diagnostic::warning(
                    "unresolved-class",
                    span,
                    format!("`{name}` is not supported yet"),
                );
                return warning.help("it belongs to the `ide` tier, for live editing; using it raises an error when the code runs");
            }
            return Diagnostic::warning(
                "unresolved-class",
                span,
                format!("unknown class `{name}`"),
            )
            .help("define it under src/, or add the package that has it to [dependencies]")
            .suggest(&name.name, self.program.visible_names(self.unit));
        };
        let packages: Vec<_> =
            self.program.visible_units(self.unit).map(|(_, unit)| unit).collect();
        let Some(unit) = packages.iter().find(|unit| unit.package == *package) else {
            return Diagnostic::error(span, format!("unknown package `{package}`"))
                .help(format!("add `{package}` to [dependencies] in beamtalk.toml"))
                .suggest(package, packages.iter().map(|unit| unit.package.as_str()));
        };
        Diagnostic::error(span, format!("package `{package}` has no class `{}`", name.name))
            .help("check the spelling, and the version of the package")
            .suggest(
                &name.name,
                unit.files
                    .iter()
                    .filter_map(|file| Some(file.interface.class.as_ref()?.name.as_str())),
            )
    }

    /// The members of a union, through any aliases.
    pub fn alternatives<'t>(&self, annotation: &'t Type) -> Vec<&'t Type>
    where
        'a: 't,
    {
        let (mut pending, mut expanded, mut found) =
            (vec![(self.unit, annotation)], Vec::new(), Vec::new());
        while let Some((unit, next)) = pending.pop() {
            match next {
                Type::Union(members) => {
                    pending.extend(members.iter().rev().map(|member| (unit, member)))
                }
                Type::Named(name, _) => match self.program.lookup(unit, name) {
                    Lookup::Found(definition, _) if expanded.contains(&definition) => {}
                    Lookup::Found(definition @ Definition { role: Role::Alias(_), .. }, _) => {
                        expanded.push(definition);
                        pending.extend(
                            self.program
                                .alias(definition)
                                .map(|alias| (definition.unit, &alias.meaning)),
                        );
                    }
                    _ => found.push(next),
                },
                _ => found.push(next),
            }
        }
        found
    }
}
