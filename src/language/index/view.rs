//! The program as one file sees it. Every question that passes through here is recorded.

use std::cell::RefCell;
use std::collections::BTreeSet;

use super::facts::{Dependencies, Question, Topic};
use super::interface::{AliasInterface, Declaration, ExtensionInterface, Interface};
use super::{File, FileId, KnownClass, Program, Reach, Unit, UnitKind, first_release};
use crate::language::syntax::{ClassName, Edition, Selector, Type};
use crate::language::{FileName, Location};

/// With its position among the file's protocols or aliases.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Class,
    Protocol(usize),
    Alias(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Definition {
    pub file: FileId,
    pub role: Role,
}

pub enum Lookup {
    Found(Definition, Reach),
    Ambiguous(Vec<Definition>),
    Unknown,
}

pub struct View<'p> {
    pub(super) program: &'p Program,
    pub id: FileId,
    asked: RefCell<BTreeSet<Question>>,
}

impl<'p> View<'p> {
    pub fn new(program: &'p Program, id: FileId) -> Self {
        Self { program, id, asked: RefCell::default() }
    }

    pub(super) fn ask(&self, question: Question) -> Question {
        self.asked.borrow_mut().insert(question);
        question
    }

    /// Every file depends on the whole standard library, so a question about it need not be kept.
    pub(super) fn ask_in(&self, unit: usize, question: Question) -> Question {
        if self.unit(unit).kind == UnitKind::Stdlib { question } else { self.ask(question) }
    }

    pub fn stdlib_unit(&self) -> Option<usize> {
        self.program.units().iter().rposition(|unit| unit.kind == UnitKind::Stdlib)
    }

    pub fn into_dependencies(self) -> Dependencies {
        self.program.dependencies(self.id, self.asked.into_inner().into_iter().collect())
    }

    pub(super) fn unit(&self, unit: usize) -> &'p Unit {
        &self.program.units()[unit]
    }

    fn interface(&self, file: FileId) -> &'p Interface {
        self.program.file(file).index.interface()
    }

    pub fn own_file(&self) -> &'p File {
        self.program.file(self.id)
    }

    pub fn own_package(&self) -> &'p str {
        self.package(self.id.unit)
    }

    pub fn own_kind(&self) -> UnitKind {
        self.unit(self.id.unit).kind
    }

    pub fn in_stdlib(&self) -> bool {
        self.own_kind() == UnitKind::Stdlib
    }

    pub fn edition(&self) -> Edition {
        self.unit(self.id.unit).edition
    }

    pub fn has_strict_deps(&self) -> bool {
        self.unit(self.id.unit).strict_deps
    }

    pub fn package(&self, unit: usize) -> &'p str {
        &self.unit(unit).package
    }

    pub fn path(&self, file: FileId) -> &'p str {
        &self.program.file(file).path
    }

    /// Every definition of `name` that `unit` sees. That is this file's unit, or one that it sees.
    pub fn definitions(&self, unit: usize, name: &str) -> Vec<(Definition, Reach)> {
        let mut found = Vec::new();
        for file in self.program.files_for(unit, self.ask_in(unit, Topic::Name.about(name))) {
            let outline = &self.program.file(file).index.outline;
            let class = outline.class.iter().map(|class| (class, Role::Class));
            let protocols = outline.protocols.iter().zip((0..).map(Role::Protocol));
            let aliases = outline.aliases.iter().zip((0..).map(Role::Alias));
            let roles = class.chain(protocols).chain(aliases).filter(|(own, _)| *own == name);
            let reach = self.program.reach(unit)[&file.unit];
            found.extend(roles.map(|(_, role)| (Definition { file, role }, reach)));
        }
        found
    }

    /// What `name` means in this file.
    pub fn lookup(&self, name: &ClassName) -> Lookup {
        self.lookup_from(self.id.unit, name)
    }

    pub fn lookup_from(&self, unit: usize, name: &ClassName) -> Lookup {
        let package_of = |definition: &Definition| self.package(definition.file.unit);
        let mut candidates = self.definitions(unit, &name.name);
        candidates.retain(|(it, _)| name.package.as_ref().is_none_or(|own| own == package_of(it)));
        let has_rivals = candidates.len() > 1;
        // Another package's internal class never makes a name ambiguous.
        let rank = |&(definition, reach): &(Definition, Reach)| {
            let is_hidden = reach != Reach::Own && self.is_internal(definition);
            let is_newcomer =
                reach == Reach::Stdlib && has_rivals && !first_release::has(&name.name);
            (is_hidden, is_newcomer, reach.min(Reach::Through(0)))
        };
        let best = candidates.iter().map(rank).min();
        candidates.retain(|candidate| Some(rank(candidate)) == best);
        let Some(&(nearest, reach)) = candidates.first() else { return Lookup::Unknown };
        if candidates.iter().any(|(rival, _)| package_of(rival) != package_of(&nearest)) {
            return Lookup::Ambiguous(candidates.into_iter().map(|(rival, _)| rival).collect());
        }
        Lookup::Found(nearest, reach)
    }

    pub fn class(&self, name: &ClassName) -> Option<KnownClass<'_>> {
        self.class_from(self.id.unit, name)
    }

    /// The name, or an empty one if a package's class has taken it.
    pub fn standard_name<'n>(&self, name: &'n ClassName) -> &'n str {
        if self.class(name).is_none_or(KnownClass::in_stdlib) { &name.name } else { "" }
    }

    pub fn class_from(&self, unit: usize, name: &ClassName) -> Option<KnownClass<'_>> {
        match self.lookup_from(unit, name) {
            Lookup::Found(definition, _) => self.class_at(definition),
            _ => None,
        }
    }

    pub fn class_at(&self, definition: Definition) -> Option<KnownClass<'_>> {
        (definition.role == Role::Class).then(|| KnownClass::in_file(self, definition.file))?
    }

    pub fn own_class(&self) -> Option<KnownClass<'_>> {
        KnownClass::in_file(self, self.id)
    }

    pub fn alias(&self, definition: Definition) -> Option<&'p AliasInterface> {
        let Role::Alias(index) = definition.role else { return None };
        self.interface(definition.file).aliases.get(index)
    }

    pub fn is_internal(&self, definition: Definition) -> bool {
        let interface = self.interface(definition.file);
        match definition.role {
            Role::Class => interface.class.as_ref().is_some_and(|it| it.header.modifiers.internal),
            Role::Protocol(_) => false,
            Role::Alias(_) => self.alias(definition).is_some_and(|alias| alias.internal),
        }
    }

    /// The members of a union, through any aliases.
    pub fn alternatives<'t>(&'t self, annotation: &'t Type) -> Vec<&'t Type> {
        let mut pending = vec![(self.id.unit, annotation)];
        let (mut expanded, mut found) = (Vec::new(), Vec::new());
        while let Some((unit, next)) = pending.pop() {
            if let Type::Union(members) = next {
                pending.extend(members.iter().rev().map(|member| (unit, member)));
            } else if let Some(name) = next.name()
                && let Lookup::Found(definition, _) = self.lookup_from(unit, name)
                && let Some(alias) = self.alias(definition)
            {
                if !expanded.contains(&definition) {
                    expanded.push(definition);
                    pending.push((definition.file.unit, &alias.meaning));
                }
            } else {
                found.push(next);
            }
        }
        found
    }

    pub fn admits_nil(&self, annotation: &Type) -> bool {
        let mut names = self.alternatives(annotation).into_iter().filter_map(Type::name);
        names.any(|it| ["nil", "Nil", "UndefinedObject", "Dynamic"].contains(&it.name.as_str()))
    }

    pub fn visible_packages(&self) -> impl Iterator<Item = &'p str> {
        self.program.reach(self.id.unit).keys().map(|&unit| self.package(unit))
    }

    /// Every name that this file sees, after its package.
    pub fn visible_names(&self) -> impl Iterator<Item = (&'p str, &'p str)> {
        self.ask(Topic::AllNames.about(()));
        self.program.reach(self.id.unit).keys().flat_map(|&unit| {
            let Unit { package, files, .. } = self.unit(unit);
            files.iter().flat_map(|file| file.index.outline.names()).map(|name| (&**package, name))
        })
    }

    /// Whether any class, protocol or extension in sight has a method of this name.
    pub fn has_selector(&self, selector: &Selector) -> bool {
        let question = self.ask(Topic::Selector.about(selector));
        self.program.files_for(self.id.unit, question).next().is_some()
    }

    /// The selectors in sight that have this many bytes and arguments.
    pub fn selectors_like(
        &self,
        length: usize,
        arity: usize,
    ) -> impl Iterator<Item = &'p Selector> {
        self.ask(Topic::SelectorsLike.about((length, arity)));
        self.program.selectors(self.id.unit).get(&(length, arity)).into_iter().flatten()
    }

    /// The classes in sight that define the instance method, but for the standard library's.
    /// It is empty if there are many.
    pub fn few_definers(&self, selector: &Selector) -> Vec<KnownClass<'_>> {
        let question = self.ask(Topic::Definers.about(selector));
        let files = self.program.few_definers(self.id.unit, question).unwrap_or_default();
        files.into_iter().filter_map(|file| KnownClass::in_file(self, file)).collect()
    }

    /// The extensions in sight that define `selector`, on any class.
    pub fn extensions(&self, selector: &Selector) -> Vec<(FileId, &'p ExtensionInterface)> {
        let files =
            self.program.files_for(self.id.unit, self.ask(Topic::Extensions.about(selector)));
        let all =
            files.flat_map(|file| self.interface(file).extensions.iter().map(move |it| (file, it)));
        all.filter(|(_, extension)| extension.method.selector == *selector).collect()
    }

    /// Whether an extension anywhere in the build defines `selector`, so that a send of it cannot
    /// be bound at compile time.
    pub fn is_extended(&self, selector: &Selector) -> bool {
        self.program.anywhere(self.own_kind(), self.ask(Topic::Extended.about(selector)))
    }

    /// Whether a class outside the standard library defines this selector of control flow.
    pub fn is_overridden(&self, selector: &Selector) -> bool {
        self.program.anywhere(self.own_kind(), self.ask(Topic::Overridden.about(selector)))
    }

    /// Where a name is declared. The standard library's sources are not there to be shown.
    pub fn place_of(&self, Definition { file, role }: Definition) -> Option<Location> {
        let interface = self.interface(file);
        self.place_in(
            file,
            match role {
                Role::Class => &interface.class.as_ref()?.header.declaration,
                Role::Protocol(index) => &interface.protocols.get(index)?.declaration,
                Role::Alias(index) => &interface.aliases.get(index)?.declaration,
            },
        )
    }

    pub fn place_in(&self, file: FileId, declaration: &Declaration) -> Option<Location> {
        if file == self.id {
            return Some(declaration.span.into());
        }
        (self.unit(file.unit).kind != UnitKind::Stdlib).then(|| {
            self.ask(Topic::Places.about(self.interface(file).title()));
            let (package, path) = (self.package(file.unit).into(), self.path(file).into());
            Location { file: Some(FileName { package, path }), span: declaration.span }
        })
    }
}
