//! An interface as a list of facts, each a question that another file may ask and a hash of this
//! file's part of the answer. They find the files that answer a question, and show whether an
//! answer has changed, without any interface being decoded.

use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh64::Xxh64;

use super::interface::{ClassInterface, Interface};
use crate::language::syntax::{Selector, Side, Special};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Topic {
    /// What a name is: a class apart from its methods, a protocol or an alias.
    Name,
    /// Which names there are.
    AllNames,
    /// One method of a class.
    Method,
    /// Every method of a class.
    AllMethods,
    /// Which classes have an instance method of some selector.
    Definers,
    /// Which extensions define a selector.
    Extensions,
    /// Where a file's declarations are.
    Places,
    /// Whether two packages of the build have a class of some name.
    Collides,
    /// Whether any package of the build defines a selector that affects inlining.
    Overridden,
    /// Whether any package of the build has an extension with some selector.
    Extended,
    /// Which classes name some class as their superclass.
    Subclasses,
    /// Whether any class, protocol or extension in sight has some selector.
    Selector,
    /// Which selectors there are of some length and number of arguments.
    SelectorsLike,
    /// What an Erlang module exports.
    Erlang,
}

impl Topic {
    const ALL: [Self; 14] = [
        Self::Name,
        Self::AllNames,
        Self::Method,
        Self::AllMethods,
        Self::Definers,
        Self::Extensions,
        Self::Places,
        Self::Collides,
        Self::Overridden,
        Self::Extended,
        Self::Subclasses,
        Self::Selector,
        Self::SelectorsLike,
        Self::Erlang,
    ];

    pub const COUNT: usize = Self::ALL.len();

    pub fn about(self, subject: impl Hash) -> Question {
        Question((self as u64) << SUBJECT_BITS | hash(subject) >> (u64::BITS - SUBJECT_BITS))
    }
}

const SUBJECT_BITS: u32 = 60;

/// A topic, and then a hash of its subject, so that those of one topic sort together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Question(#[serde(with = "postcard::fixint::le")] u64);

impl Question {
    pub fn topic(self) -> Option<Topic> {
        Topic::ALL.get((self.0 >> SUBJECT_BITS) as usize).copied()
    }
}

pub struct Fact {
    pub question: Question,
    pub answer: u64,
}

/// A file's facts, one for each question, sorted. They are kept as bytes, which cost nothing to load.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Facts(#[serde(with = "serde_bytes")] Vec<u8>);

/// What one file asked of the index, and a hash of all the answers.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Dependencies {
    pub(super) questions: Arc<[Question]>,
    pub(super) answers: u64,
    /// A hash of every interface at the time, which spares asking again if none has changed.
    pub(super) meaning: Option<u64>,
}

pub fn hash(value: impl Hash) -> u64 {
    let mut hasher = Xxh64::new(0);
    value.hash(&mut hasher);
    hasher.finish()
}

impl Facts {
    pub fn of(interface: &Interface) -> Self {
        let numbers =
            collect(interface).0.into_iter().flat_map(|(question, answer)| [question.0, answer]);
        Self(numbers.flat_map(u64::to_le_bytes).collect())
    }

    pub fn about(&self, topic: Topic) -> impl Iterator<Item = Fact> {
        let all: &[[[u8; 8]; 2]] = self.0.as_chunks().0.as_chunks().0;
        let decode = |&[question, answer]: &[[u8; 8]; 2]| Fact {
            question: Question(u64::from_le_bytes(question)),
            answer: u64::from_le_bytes(answer),
        };
        let first = all.partition_point(|it| decode(it).question.0 >> SUBJECT_BITS < topic as u64);
        all[first..].iter().map(decode).take_while(move |it| it.question.topic() == Some(topic))
    }
}

fn collect(interface: &Interface) -> Answers {
    let mut facts = Answers::default();
    if let Some(ClassInterface { header, methods }) = &interface.class {
        let class = header.name.as_str();
        facts.name(class, header);
        facts.add(Topic::Collides.about(class), 0);
        if let Some(superclass) = &header.superclass {
            facts.add(Topic::Subclasses.about(superclass.name.as_str()), 0);
        }
        for method in methods {
            let answer = hash(method);
            facts.add(Topic::Method.about((class, method.side, &method.selector)), answer);
            facts.add(Topic::AllMethods.about(class), answer);
            if method.side == Side::Instance {
                facts.add(Topic::Definers.about(&method.selector), 0);
            }
            facts.definition(&method.selector);
        }
    }
    for protocol in &interface.protocols {
        facts.name(&protocol.name, protocol);
        protocol.provides.iter().for_each(|method| facts.definition(&method.selector));
    }
    interface.aliases.iter().for_each(|alias| facts.name(&alias.name, alias));
    for extension in &interface.extensions {
        let selector = &extension.method.selector;
        facts.add(Topic::Extensions.about(selector), hash(extension));
        facts.add(Topic::Extended.about(selector), 0);
        facts.definition(selector);
    }
    for selector in interface.selectors() {
        facts.add(Topic::Selector.about(selector), 0);
        facts.add(Topic::SelectorsLike.about(shape(selector)), hash(selector));
    }
    facts.add(Topic::Places.about(interface.title()), hash(Vec::from_iter(interface.spans())));
    facts
}

/// A selector's length, and its number of arguments.
pub type Shape = (usize, usize);

pub fn shape(selector: &Selector) -> Shape {
    (selector.as_str().len(), selector.arity())
}

#[derive(Default)]
struct Answers(BTreeMap<Question, u64>);

impl Answers {
    fn add(&mut self, question: Question, answer: u64) {
        let so_far = self.0.entry(question).or_default();
        *so_far = so_far.rotate_left(1).wrapping_add(answer);
    }

    fn name(&mut self, name: &str, declaration: impl Hash) {
        self.add(Topic::Name.about(name), hash(declaration));
        self.add(Topic::AllNames.about(()), hash(name));
    }

    fn definition(&mut self, selector: &Selector) {
        if selector.special().is_some_and(Special::affects_inlining) {
            self.add(Topic::Overridden.about(selector), 0);
        }
    }
}
