//! What a mention of a class means in this file, and whether the file may use it.

use serde::{Deserialize, Serialize};

use super::Checker;
use crate::diagnostics::{Category, Severity};
use crate::language::index::{Definition, Lookup, Reach, Role, View};
use crate::language::syntax::{ClassName, Reference, TypeExpr};
use crate::language::{Finding, Span};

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

/// A mention of another package's class, which is in the file at `path`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Use {
    pub span: Span,
    pub class: String,
    pub package: String,
    pub path: String,
}

/// The class whose `current` instance a global name stands for, unless a class has that name.
pub fn singleton_class(view: &View<'_>, global: &ClassName) -> Option<ClassName> {
    let class = match global.name.as_str() {
        "Transcript" => "TranscriptStream",
        "Beamtalk" => "BeamtalkInterface",
        _ => return None,
    };
    view.class(global).is_none().then(|| ClassName::parse(class))
}

impl Checker<'_> {
    /// A name that is used as a value.
    pub fn class_value(&mut self, Reference { name, span }: Reference) {
        let name = singleton_class(self.view, &name).unwrap_or(name);
        let reference = Reference { name, span };
        if let Some(alias @ Definition { role: Role::Alias(_), .. }) = self.resolve(&reference) {
            let message = format!("`{}` is a type alias, which has no value", reference.name);
            let error = Finding::error(message).at(span).with_help("use it after `::` or `->`");
            self.report(error.with_declaration(self.view.place_of(alias), "declared here"));
        }
    }

    /// What a name in code means, reporting whatever is wrong with using it here.
    pub fn resolve(&mut self, reference: &Reference) -> Option<Definition> {
        let lookup = self.view.lookup(&reference.name);
        if matches!(lookup, Lookup::Unknown) {
            self.report(self.unknown(&reference.name, "class").at(reference.span));
        }
        self.check_lookup(reference, lookup)
    }

    /// Unknown names are left to `annotations`, which knows the type parameters.
    pub fn resolve_type(&mut self, annotation: TypeExpr<'_>) {
        for reference in annotation.references() {
            self.check_lookup(&reference, self.view.lookup(&reference.name));
        }
    }

    fn check_lookup(&mut self, reference: &Reference, lookup: Lookup) -> Option<Definition> {
        let Reference { name, span } = reference;
        match lookup {
            Lookup::Found(definition, reach) => {
                self.check_reach(reference, definition, reach);
                return Some(definition);
            }
            Lookup::Ambiguous(mut rivals) => {
                let view = self.view;
                rivals.sort_by_key(|rival| view.package(rival.file.unit));
                let qualified = |rival: &Definition| {
                    format!("`{}@{}`", view.package(rival.file.unit), name.name)
                };
                let message = format!("`{name}` is ambiguous: more than one dependency defines it");
                let choices = Vec::from_iter(rivals.iter().map(qualified)).join(" or ");
                let error = Finding::error(message).at(*span).with_help(format!("write {choices}"));
                self.report(rivals.iter().fold(error, |error, rival| {
                    error.with_declaration(
                        view.place_of(*rival),
                        &format!("this is {}", qualified(rival)),
                    )
                }));
            }
            Lookup::Unknown => {}
        }
        None
    }

    fn check_reach(&mut self, reference: &Reference, definition: Definition, reach: Reach) {
        let (view, name, span) = (self.view, &reference.name.name, reference.span);
        let (package, own) = (view.package(definition.file.unit), view.own_package());
        if !matches!(reach, Reach::Own | Reach::Stdlib) {
            let path = view.path(definition.file).to_owned();
            self.uses.push(Use { span, class: name.clone(), package: package.to_owned(), path });
        }
        if reach != Reach::Own && view.is_internal(definition) {
            let message = format!(
                "`{name}` is internal to package `{package}` and cannot be used from `{own}`"
            );
            let error = Finding::error(message).at(span);
            let error =
                error.with_declaration(view.place_of(definition), "declared `internal` here");
            self.report(error.with_help(format!("use one of the public classes of `{package}`")));
        } else if let Reach::Through(direct) = reach {
            let via = view.package(direct);
            let message =
                format!("`{name}` comes from the transitive dependency `{package}` (via `{via}`)");
            let finding = match view.has_strict_deps() {
                true => Finding::new(Severity::Error, message + ", which `strict-deps` forbids"),
                false => Finding::warning(message).with_category(Category::TransitiveDependency),
            };
            let help = format!("add `{package}` to [dependencies] in beamtalk.toml");
            self.report(finding.at(span).with_help(help));
        }
    }

    /// `what` is "class" or "type".
    pub fn unknown(&self, name: &ClassName, what: &str) -> Finding {
        let (view, class) = (self.view, name.name.as_str());
        let warning = |message| Finding::warning(message).with_category(Category::UnresolvedClass);
        match &name.package {
            None if IDE_TIER.contains(&class) => warning(format!("`{name}` is not supported yet"))
                .with_help(
                    "it belongs to the `ide` tier, for live editing; using it raises an error \
                     when the code runs",
                ),
            None => warning(format!("unknown {what} `{name}`"))
                .with_help("define it under src/, or add the package that has it to [dependencies]")
                .suggesting(class, view.visible_names().map(|(_, name)| name)),
            Some(package) if view.visible_packages().any(|seen| seen == package) => {
                let names = view.visible_names().filter(|(owner, _)| owner == package);
                Finding::error(format!("package `{package}` has no class `{class}`"))
                    .with_help("check the spelling, and the version of the package")
                    .suggesting(class, names.map(|(_, name)| name))
            }
            Some(package) => Finding::error(format!("unknown package `{package}`"))
                .with_help(format!("add `{package}` to [dependencies] in beamtalk.toml"))
                .suggesting(package, view.visible_packages()),
        }
    }

    /// Reports this package's internal names in a type that other packages can see.
    pub fn check_exposure(&mut self, annotation: TypeExpr<'_>, place: &str) {
        for Reference { name, span } in annotation.references() {
            if let Lookup::Found(found, _) = self.view.lookup(&name)
                && found.file.unit == self.view.id.unit
                && self.view.is_internal(found)
            {
                let error = Finding::error(format!("`{name}` is internal, but appears in {place}"))
                    .at(span)
                    .with_category(Category::Visibility)
                    .with_declaration(self.view.place_of(found), "declared `internal` here")
                    .with_help(format!(
                        "make `{name}` public, or mark this declaration `internal` too"
                    ));
                self.report(error);
            }
        }
    }
}
