//! All the packages of a build, with one table of their facts.

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, OnceLock};

use super::facts::{Dependencies, Fact, Question, Shape, Topic, hash, shape};
use super::reach::reach_from;
use super::{ErlangModules, File, Reach};
use crate::language::syntax::{Edition, Selector};

/// A selector that more classes define is not worth binding at compile time, so which ones they
/// are matters to no file.
const MOST_DEFINERS: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Hash)]
pub enum UnitKind {
    Stdlib,
    Library,
    /// A package that only tests depend on.
    DevLibrary,
    Tests,
}

/// Files that are compiled together and see one another.
#[derive(Clone, Debug)]
pub struct Unit {
    pub package: String,
    pub kind: UnitKind,
    /// The units that it depends on directly. Tests list their package's library. The standard
    /// library is implicit.
    pub dependencies: Vec<usize>,
    pub strict_deps: bool,
    pub edition: Edition,
    pub files: Vec<File>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId {
    pub unit: usize,
    pub file: usize,
}

pub struct Program {
    units: Vec<Unit>,
    /// For each unit, the units that it sees.
    reach: Vec<BTreeMap<usize, Reach>>,
    /// For each topic, sorted. Each is made on first use, and one edit asks about only a few.
    facts: [OnceLock<Vec<Entry>>; Topic::COUNT],
    /// For each unit, the selectors that it sees. They are gathered on first use.
    selectors: Vec<OnceLock<Selectors>>,
    /// For each unit, a hash of what all of its files depend on: the packages that it sees, and
    /// the whole standard library.
    surroundings: Vec<u64>,
    /// Hashes of every interface that can matter to a library, and to anything else.
    library_meaning: u64,
    whole_meaning: u64,
    erlang: ErlangModules,
}

type Selectors = BTreeMap<Shape, BTreeSet<Selector>>;

struct Entry {
    question: Question,
    file: FileId,
    /// Covers the file's package, path and module too.
    answer: u64,
}

impl Unit {
    /// A hash of all its interfaces.
    fn meaning(&self) -> u64 {
        let files = self.files.iter().map(|it| hash((&it.path, &it.module, it.index.meaning)));
        hash((&self.package, self.kind, sum(files)))
    }
}

impl Program {
    pub fn new(units: Vec<Unit>) -> Self {
        let meanings: Vec<_> = units.iter().map(Unit::meaning).collect();
        let descriptions = units.iter().zip(&meanings).map(|(unit, meaning)| {
            let needs = sum(unit.dependencies.iter().map(|&other| hash(&units[other].package)));
            hash((
                &unit.package,
                unit.kind,
                needs,
                (unit.kind == UnitKind::Stdlib).then_some(meaning),
            ))
        });
        let descriptions: Vec<_> = descriptions.collect();
        let reach: Vec<_> = (0..units.len()).map(|unit| reach_from(&units, unit)).collect();
        let surroundings = reach.iter().enumerate().map(|(unit, seen)| {
            let seen = sum(seen.keys().map(|&other| descriptions[other]));
            hash((descriptions[unit], units[unit].strict_deps, units[unit].edition.text(), seen))
        });
        let libraries =
            units.iter().zip(&meanings).filter(|(unit, _)| unit.kind == UnitKind::Library);
        Self {
            library_meaning: sum(libraries.map(|(_, meaning)| *meaning)),
            whole_meaning: sum(meanings.into_iter()),
            surroundings: surroundings.collect(),
            facts: Default::default(),
            selectors: vec![OnceLock::new(); units.len()],
            erlang: ErlangModules::default(),
            reach,
            units,
        }
    }

    /// Without this, nothing is known of Erlang.
    pub fn with_erlang(self, erlang: ErlangModules) -> Self {
        Self { erlang, ..self }
    }

    pub(super) fn erlang(&self) -> &ErlangModules {
        &self.erlang
    }

    fn facts(&self, topic: Topic) -> &[Entry] {
        self.facts[topic as usize].get_or_init(|| {
            let mut facts = Vec::new();
            for (unit, Unit { package, kind, files, .. }) in self.units.iter().enumerate() {
                if *kind == UnitKind::Stdlib && !finds_stdlib_files(topic) {
                    continue;
                }
                for (file, File { path, module, index }) in files.iter().enumerate() {
                    let identity = LazyCell::new(|| hash((package, path, module)));
                    facts.extend(index.facts.about(topic).map(|Fact { question, answer }| Entry {
                        question,
                        file: FileId { unit, file },
                        answer: mix(*identity, answer),
                    }));
                }
            }
            facts.sort_unstable_by_key(|entry| (entry.question, entry.file));
            facts
        })
    }

    pub fn units(&self) -> &[Unit] {
        &self.units
    }

    pub fn file(&self, FileId { unit, file }: FileId) -> &File {
        &self.units[unit].files[file]
    }

    /// If every question that `file` asked still has the same answer, what to keep for next time.
    pub fn confirm(&self, file: FileId, old: &Dependencies) -> Option<Dependencies> {
        let meaning = self.meaning_for(file, &old.questions);
        let is_current = meaning.is_some() && meaning == old.meaning
            || self.answers(file, &old.questions) == old.answers;
        is_current.then(|| Dependencies { meaning, ..old.clone() })
    }

    pub(super) fn dependencies(&self, file: FileId, questions: Arc<[Question]>) -> Dependencies {
        let (meaning, answers) =
            (self.meaning_for(file, &questions), self.answers(file, &questions));
        Dependencies { questions, answers, meaning }
    }

    /// While this stays the same, so does every answer. Places are no part of it.
    fn meaning_for(&self, file: FileId, questions: &[Question]) -> Option<u64> {
        let is_library = self.units[file.unit].kind == UnitKind::Library;
        let interfaces = if is_library { self.library_meaning } else { self.whole_meaning };
        let has_places = questions.iter().any(|it| it.topic() == Some(Topic::Places));
        let of_erlang = questions.iter().filter(|it| it.topic() == Some(Topic::Erlang));
        let erlang = sum(of_erlang.map(|question| self.answer(file.unit, *question)));
        (!has_places).then(|| mix(self.surroundings[file.unit], mix(interfaces, erlang)))
    }

    fn answers(&self, id: FileId, questions: &[Question]) -> u64 {
        let File { path, module, .. } = self.file(id);
        let start = hash((self.surroundings[id.unit], path, module));
        questions.iter().fold(start, |all, question| mix(all, self.answer(id.unit, *question)))
    }

    fn answer(&self, unit: usize, question: Question) -> u64 {
        let kind = self.units[unit].kind;
        let all = || sum(self.visible(unit, question).map(|entry| entry.answer));
        match question.topic() {
            // A dependency's class is told apart by the rule for that dependency's kind.
            Some(Topic::Collides) => {
                hash([UnitKind::Library, kind].map(|kind| self.collides(kind, question)))
            }
            Some(Topic::Overridden | Topic::Extended) => self.anywhere(kind, question).into(),
            Some(Topic::Selector) => self.visible(unit, question).next().is_some().into(),
            Some(Topic::Definers) => self.few_definers(unit, question).map_or(1, |_| all()),
            Some(Topic::Erlang) => self.erlang.answer(question, kind),
            _ => all(),
        }
    }

    pub(super) fn selectors(&self, unit: usize) -> &Selectors {
        self.selectors[unit].get_or_init(|| {
            let mut all = Selectors::new();
            let files = self.reach[unit].keys().flat_map(|&seen| &self.units[seen].files);
            for selector in files.flat_map(|file| file.index.interface().selectors()) {
                all.entry(shape(selector)).or_default().insert(selector.clone());
            }
            all
        })
    }

    pub(super) fn reach(&self, unit: usize) -> &BTreeMap<usize, Reach> {
        &self.reach[unit]
    }

    fn entries(&self, question: Question) -> impl Iterator<Item = &Entry> {
        let facts = question.topic().map_or(&[][..], |topic| self.facts(topic));
        let first = facts.partition_point(|entry| entry.question < question);
        facts[first..].iter().take_while(move |entry| entry.question == question)
    }

    fn visible(&self, unit: usize, question: Question) -> impl Iterator<Item = &Entry> {
        self.entries(question).filter(move |entry| self.reach[unit].contains_key(&entry.file.unit))
    }

    /// The files that `unit` sees which have a part in the answer.
    pub(super) fn files_for(
        &self,
        unit: usize,
        question: Question,
    ) -> impl Iterator<Item = FileId> {
        self.visible(unit, question).map(|entry| entry.file)
    }

    pub(super) fn few_definers(&self, unit: usize, question: Question) -> Option<Vec<FileId>> {
        let files: Vec<_> = self.files_for(unit, question).take(MOST_DEFINERS + 1).collect();
        Some(files).filter(|files| files.len() <= MOST_DEFINERS)
    }

    /// The packages whose code may run beside that of a unit of this kind, seen by it or not.
    /// Libraries compile the same with and without tests, so tests do not count for them.
    fn packages_for(&self, kind: UnitKind, question: Question) -> impl Iterator<Item = &str> {
        let units = self.entries(question).map(|entry| &self.units[entry.file.unit]);
        let counts = move |other: &&Unit| match kind {
            UnitKind::Stdlib => false,
            UnitKind::Library => other.kind == UnitKind::Library,
            UnitKind::DevLibrary | UnitKind::Tests => true,
        };
        units.filter(counts).map(|unit| unit.package.as_str())
    }

    pub(super) fn anywhere(&self, kind: UnitKind, question: Question) -> bool {
        self.packages_for(kind, question).next().is_some()
    }

    pub(super) fn collides(&self, kind: UnitKind, question: Question) -> bool {
        let mut packages = self.packages_for(kind, question);
        packages.next().is_some_and(|first| packages.any(|other| other != first))
    }
}

/// The standard library's other facts are not needed, since every file depends on all of it.
fn finds_stdlib_files(topic: Topic) -> bool {
    matches!(topic, Topic::Name | Topic::Extensions | Topic::Subclasses | Topic::Selector)
}

/// A hash that ignores order, since the order of units depends on what else is being built.
fn sum(hashes: impl Iterator<Item = u64>) -> u64 {
    hashes.fold(0, u64::wrapping_add)
}

fn mix(one: u64, other: u64) -> u64 {
    xxhash_rust::xxh64::xxh64(&other.to_le_bytes(), one)
}
