//! Questions about a class, by the name that it has in some unit.

use std::collections::BTreeSet;

use crate::language::index::{KnownClass, View};
use crate::language::syntax::{ClassName, Selector, Side};
use crate::language::{ClassKind, FileId, Program};

impl Program {
    fn ask<T>(
        &self,
        unit: usize,
        class: &str,
        question: impl FnOnce(KnownClass<'_>) -> T,
    ) -> Option<T> {
        View::new(self, FileId { unit, file: 0 }).class(&ClassName::parse(class)).map(question)
    }

    pub fn file_of(&self, unit: usize, class: &str) -> Option<FileId> {
        self.ask(unit, class, |class| class.file)
    }

    /// `None` if the class or one of its ancestors is unknown.
    pub fn kind_of(&self, unit: usize, class: &str) -> Option<ClassKind> {
        self.ask(unit, class, |class| class.kind())?
    }

    /// Whether `class` is the standard library's `ancestor` or inherits from it.
    pub fn descends_from(&self, unit: usize, class: &str, ancestor: &str) -> bool {
        self.ask(unit, class, |class| class.descends_from(ancestor)) == Some(true)
    }

    /// Whether the class could answer `selector`. `None` if there is no such class.
    pub fn understands_class_side(&self, unit: usize, class: &str, selector: &str) -> Option<bool> {
        self.ask(unit, class, |class| class.may_understand(Side::Class, &Selector::new(selector)))
    }

    /// What the class, or else its instances, understand. `None` if there is no such class.
    pub fn selectors_of(&self, unit: usize, class: &str, side: Side) -> Option<BTreeSet<&str>> {
        let files =
            self.ask(unit, class, |class| Vec::from_iter(class.lineage().map(|it| it.file)))?;
        let classes = files.into_iter().filter_map(|file| self.file(file).index.class());
        let methods = classes.flat_map(|class| &class.methods).filter(|method| method.side == side);
        let mut all: BTreeSet<_> = methods.map(|method| method.selector.as_str()).collect();
        if side == Side::Instance {
            all.extend(self.provided_selectors(unit, class));
        } else {
            all.extend(self.selectors_of(unit, "Class", Side::Instance).into_iter().flatten());
        }
        Some(all)
    }

    /// Those that the class and its ancestors take from protocols.
    fn provided_selectors(&self, unit: usize, class: &str) -> impl Iterator<Item = &str> {
        let taken = self.ask(unit, class, |class| {
            let all = class.lineage().flat_map(KnownClass::provided_methods);
            Vec::from_iter(all.map(|(used, method)| (used.protocol.file, method.selector.clone())))
        });
        taken.into_iter().flatten().filter_map(|(file, selector)| {
            let mut protocols = self.file(file).index.interface().protocols.iter();
            Some(protocols.find_map(|it| it.provided(&selector))?.selector.as_str())
        })
    }

    pub fn class_names(&self, unit: usize) -> BTreeSet<&str> {
        View::new(self, FileId { unit, file: 0 }).visible_names().map(|(_, name)| name).collect()
    }
}
