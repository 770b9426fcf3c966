//! All the packages of a build, and what a name means in each of them.

use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};
use std::sync::{Arc, OnceLock};

use serde::Serialize;

use super::control::OVERRIDABLE;
use super::hierarchy::KnownClass;
use super::interface::{AliasInterface, Interface};
use super::syntax::ast::{ClassName, Side};

#[derive(Clone, Debug, Serialize)]
pub struct File {
    /// Relative to the package, with `/`.
    pub path: String,
    pub module: String,
    pub interface: Arc<Interface>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub enum UnitKind {
    Stdlib,
    Library,
    /// A package that only tests depend on.
    DevLibrary,
    Tests,
}

/// Files that are compiled together and see one another.
#[derive(Clone, Debug, Serialize)]
pub struct Unit {
    pub package: String,
    pub kind: UnitKind,
    /// The units it depends on directly. Tests list their package's library; the standard library is implicit.
    #[serde(skip)]
    pub dependencies: Vec<usize>,
    pub strict_deps: bool,
    pub files: Vec<File>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Class,
    Protocol,
    /// The index among the file's aliases.
    Alias(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Definition {
    pub unit: usize,
    pub file: usize,
    pub role: Role,
}

/// How one unit comes to see another. Nearer definitions hide farther ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reach {
    Own,
    Stdlib,
    Direct,
    /// Only through this direct dependency.
    Through(usize),
}

pub(super) enum Lookup {
    Found(Definition, Reach),
    Ambiguous(Vec<Definition>),
    Unknown,
}

/// What the code of one package must know about packages that it cannot see.
#[derive(Default, Serialize)]
pub(super) struct Facts {
    /// Class names that more than one package defines.
    pub collisions: BTreeSet<String>,
    /// Control-flow selectors that a class outside the standard library defines.
    pub overridden: BTreeSet<String>,
    /// Selectors that some extension defines, so that a send cannot be bound at compile time.
    pub extended: BTreeSet<String>,
}

type Positions = HashMap<String, [Option<usize>; 2]>;

/// Its indexes of methods are made on first use, which a build with nothing to do never reaches.
pub struct Program {
    pub(super) units: Vec<Unit>,
    definitions: HashMap<String, Vec<Definition>>,
    /// For each unit, the units that it sees.
    reach: Vec<BTreeMap<usize, Reach>>,
    /// For each unit and file, the position of each selector among its class's methods.
    selectors: Vec<Vec<OnceLock<Positions>>>,
    /// The classes outside the standard library that define each instance-side selector.
    definers: OnceLock<HashMap<String, Vec<Definition>>>,
    digests: Vec<blake3::Hash>,
    /// Libraries compile the same with and without tests, so they have facts of their own.
    library_facts: Facts,
    test_facts: Facts,
    no_facts: Facts,
}

impl Program {
    pub fn new(units: Vec<Unit>) -> Self {
        let mut definitions: HashMap<String, Vec<Definition>> = HashMap::new();
        for (unit, Unit { files, .. }) in units.iter().enumerate() {
            for (file, File { interface, .. }) in files.iter().enumerate() {
                let class = interface.class.iter().map(|class| (&class.name, Role::Class));
                let protocols = interface.protocols.iter().map(|name| (name, Role::Protocol));
                let aliases = interface
                    .aliases
                    .iter()
                    .enumerate()
                    .map(|(index, alias)| (&alias.name, Role::Alias(index)));
                for (name, role) in class.chain(protocols).chain(aliases) {
                    definitions.entry(name.clone()).or_default().push(Definition {
                        unit,
                        file,
                        role,
                    });
                }
            }
        }
        Self {
            reach: (0..units.len()).map(|unit| reach_from(&units, unit)).collect(),
            selectors: units
                .iter()
                .map(|unit| unit.files.iter().map(|_| OnceLock::new()).collect())
                .collect(),
            definers: OnceLock::new(),
            digests: units.iter().map(digest).collect(),
            library_facts: Facts::of(units.iter().filter(|unit| unit.kind == UnitKind::Library)),
            test_facts: Facts::of(units.iter().filter(|unit| unit.kind != UnitKind::Stdlib)),
            no_facts: Facts::default(),
            definitions,
            units,
        }
    }

    pub fn units(&self) -> &[Unit] {
        &self.units
    }

    /// Covers everything that a file of `unit` can take from other files.
    pub fn context_hash(&self, unit: usize) -> [u8; 32] {
        let seen = self.reach[unit].iter().map(|(&other, reach)| {
            let route = match reach {
                Reach::Through(direct) => self.units[*direct].package.as_str(),
                _ => "",
            };
            (self.digests[other].as_bytes(), route)
        });
        *digest(&(self.digests[unit].as_bytes(), seen.collect::<BTreeSet<_>>(), self.facts(unit)))
            .as_bytes()
    }

    pub(super) fn facts(&self, unit: usize) -> &Facts {
        match self.units[unit].kind {
            UnitKind::Stdlib => &self.no_facts,
            UnitKind::Library => &self.library_facts,
            UnitKind::DevLibrary | UnitKind::Tests => &self.test_facts,
        }
    }

    pub(super) fn file(&self, definition: Definition) -> &File {
        &self.units[definition.unit].files[definition.file]
    }

    pub(super) fn selectors(&self, class: Definition) -> &Positions {
        self.selectors[class.unit][class.file].get_or_init(|| index_selectors(self.file(class)))
    }

    /// The classes that `unit` sees, but for the standard library's, that define `selector`.
    pub(super) fn definers(
        &self,
        unit: usize,
        selector: &str,
    ) -> impl Iterator<Item = KnownClass<'_>> {
        let index = self.definers.get_or_init(|| {
            let mut index: HashMap<String, Vec<Definition>> = HashMap::new();
            let classes = self.definitions.values().flatten().filter_map(|&at| self.class_at(at));
            for class in classes.filter(|class| !class.in_stdlib()) {
                for method in &class.interface.methods {
                    index.entry(method.selector.clone()).or_default().push(class.definition);
                }
            }
            index
        });
        let all = index.get(selector).into_iter().flatten();
        let seen = all.filter(move |definition| self.reach[unit].contains_key(&definition.unit));
        seen.filter_map(|&definition| self.class_at(definition))
    }

    pub(super) fn package(&self, definition: Definition) -> &str {
        &self.units[definition.unit].package
    }

    pub(super) fn alias(&self, definition: Definition) -> Option<&AliasInterface> {
        let Role::Alias(index) = definition.role else { return None };
        self.file(definition).interface.aliases.get(index)
    }

    pub(super) fn is_internal(&self, definition: Definition) -> bool {
        match definition.role {
            Role::Class => {
                self.file(definition).interface.class.as_ref().is_some_and(|class| class.internal)
            }
            Role::Protocol => false,
            Role::Alias(_) => self.alias(definition).is_some_and(|alias| alias.internal),
        }
    }

    /// Every definition of `name` that `unit` sees.
    pub(super) fn definitions(
        &self,
        unit: usize,
        name: &str,
    ) -> impl Iterator<Item = (Definition, Reach)> {
        let all = self.definitions.get(name).into_iter().flatten();
        all.filter_map(move |definition| {
            Some((*definition, *self.reach[unit].get(&definition.unit)?))
        })
    }

    pub(super) fn lookup(&self, unit: usize, name: &ClassName) -> Lookup {
        let candidates: Vec<_> = (self.definitions(unit, &name.name))
            .filter(|(definition, _)| {
                name.package.as_ref().is_none_or(|package| package == self.package(*definition))
            })
            .collect();
        // Another package's internal class never makes a name ambiguous.
        let rank = |(definition, reach): &(Definition, Reach)| {
            let hidden = *reach != Reach::Own && self.is_internal(*definition);
            (hidden, (*reach).min(Reach::Through(0)))
        };
        let Some(&(nearest, reach)) = candidates.iter().min_by_key(|candidate| rank(candidate))
        else {
            return Lookup::Unknown;
        };
        let best = rank(&(nearest, reach));
        let rivals: Vec<_> = candidates
            .iter()
            .filter(|candidate| rank(candidate) == best)
            .map(|(definition, _)| *definition)
            .collect();
        if rivals.iter().any(|rival| self.package(*rival) != self.package(nearest)) {
            return Lookup::Ambiguous(rivals);
        }
        Lookup::Found(nearest, reach)
    }

    /// The names that `unit` sees, for suggestions.
    pub(super) fn visible_names(&self, unit: usize) -> impl Iterator<Item = &str> {
        self.definitions
            .keys()
            .map(String::as_str)
            .filter(move |name| self.definitions(unit, name).next().is_some())
    }

    pub(super) fn visible_units(&self, unit: usize) -> impl Iterator<Item = (usize, &Unit)> {
        self.reach[unit].keys().map(|&other| (other, &self.units[other]))
    }
}

fn digest(value: &impl Serialize) -> blake3::Hash {
    blake3::hash(&postcard::to_stdvec(value).unwrap_or_default())
}

fn index_selectors(file: &File) -> Positions {
    let mut index = Positions::new();
    for side in [Side::Instance, Side::Class] {
        let methods = file.interface.class.iter().flat_map(|class| class.side(side));
        for (position, method) in methods.enumerate() {
            index.entry(method.selector.clone()).or_default()[side as usize]
                .get_or_insert(position);
        }
    }
    index
}

fn reach_from(units: &[Unit], start: usize) -> BTreeMap<usize, Reach> {
    let mut reach = BTreeMap::from([(start, Reach::Own)]);
    let mut queue = VecDeque::from([(start, Reach::Own)]);
    while let Some((unit, via)) = queue.pop_front() {
        let mut dependencies = units[unit].dependencies.clone();
        dependencies.sort_by_key(|&dependency| &units[dependency].package);
        for dependency in dependencies {
            let next = match via {
                Reach::Own if units[dependency].package == units[start].package => Reach::Own,
                Reach::Own => Reach::Direct,
                Reach::Through(_) => via,
                _ => Reach::Through(unit),
            };
            let known = reach.get(&dependency);
            if known.is_none() || next == Reach::Direct && matches!(known, Some(Reach::Through(_)))
            {
                reach.insert(dependency, next);
                queue.push_back((dependency, next));
            }
        }
    }
    if let Some(stdlib) = units.iter().position(|unit| unit.kind == UnitKind::Stdlib) {
        reach.entry(stdlib).or_insert(Reach::Stdlib);
    }
    reach
}

impl Facts {
    fn of<'a>(units: impl Iterator<Item = &'a Unit>) -> Self {
        let mut facts = Self::default();
        let mut owners = HashMap::new();
        for unit in units {
            for File { interface, .. } in &unit.files {
                let mut selectors: Vec<_> =
                    interface.extensions.iter().map(|extension| &extension.selector).collect();
                facts.extended.extend(selectors.iter().copied().cloned());
                if let Some(class) = &interface.class {
                    if *owners.entry(&class.name).or_insert(&unit.package) != &unit.package {
                        facts.collisions.insert(class.name.clone());
                    }
                    selectors.extend(
                        class
                            .methods
                            .iter()
                            .chain(&class.class_methods)
                            .map(|method| &method.selector),
                    );
                }
                facts.overridden.extend(
                    selectors
                        .into_iter()
                        .filter(|selector| OVERRIDABLE.contains(&selector.as_str()))
                        .cloned(),
                );
            }
        }
        facts
    }
}
