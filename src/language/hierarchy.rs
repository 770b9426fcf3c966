//! Questions about a class and its ancestors.

use super::interface::{ClassInterface, MethodInterface};
use super::program::{Definition, Lookup, Program, Role, UnitKind};
use super::syntax::ast::{ClassName, Side};

/// Deeper than any real hierarchy, so a walk that gets this far is going round a cycle.
const DEEPEST: usize = 1000;

#[derive(Clone, Copy)]
pub(super) struct KnownClass<'a> {
    program: &'a Program,
    pub definition: Definition,
    pub interface: &'a ClassInterface,
}

/// Where a class's instances keep their data.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum ClassKind {
    Object,
    Value,
    Actor,
}

impl Program {
    pub(super) fn class_at(&self, definition: Definition) -> Option<KnownClass<'_>> {
        let interface = self.file(definition).interface.class.as_ref()?;
        (definition.role == Role::Class).then_some(KnownClass {
            program: self,
            definition,
            interface,
        })
    }

    pub(super) fn class(&self, unit: usize, name: &ClassName) -> Option<KnownClass<'_>> {
        match self.lookup(unit, name) {
            Lookup::Found(definition, _) => self.class_at(definition),
            _ => None,
        }
    }

    /// Whether `class` is the standard library's `ancestor` or inherits from it.
    pub fn descends_from(&self, unit: usize, class: &str, ancestor: &str) -> bool {
        self.class(unit, &ClassName::parse(class))
            .is_some_and(|class| class.descends_from(ancestor))
    }

    /// Whether the class could answer `selector`; `None` if there is no such class.
    pub fn understands_class_side(&self, unit: usize, class: &str, selector: &str) -> Option<bool> {
        Some(self.class(unit, &ClassName::parse(class))?.may_understand(
            unit,
            Side::Class,
            selector,
        ))
    }
}

impl<'a> KnownClass<'a> {
    pub fn name(self) -> &'a str {
        &self.interface.name
    }

    pub fn module(self) -> &'a str {
        &self.program.file(self.definition).module
    }

    pub fn package(self) -> &'a str {
        self.program.package(self.definition)
    }

    pub fn in_stdlib(self) -> bool {
        self.program.units[self.definition.unit].kind == UnitKind::Stdlib
    }

    /// Whether another package has a class of this name, so that instances must name their package.
    pub fn collides(self) -> bool {
        self.program.facts(self.definition.unit).collisions.contains(self.name())
    }

    pub fn superclass(self) -> Option<Self> {
        self.program.class(self.definition.unit, self.interface.superclass.as_ref()?)
    }

    /// The class, then its known ancestors.
    pub fn lineage(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |class| class.superclass()).take(DEEPEST)
    }

    pub fn inherits_from_itself(self) -> bool {
        self.lineage().skip(1).any(|ancestor| ancestor.definition == self.definition)
    }

    /// Whether every ancestor is known.
    pub fn is_complete(self) -> bool {
        self.lineage().any(|class| class.interface.superclass.is_none())
    }

    pub fn descends_from(self, stdlib_class: &str) -> bool {
        self.lineage().any(|class| class.name() == stdlib_class && class.in_stdlib())
    }

    /// `None` if an unknown ancestor hides it.
    pub fn kind(self) -> Option<ClassKind> {
        self.lineage().filter(|class| class.in_stdlib()).find_map(|class| match class.name() {
            "Actor" => Some(ClassKind::Actor),
            "Value" => Some(ClassKind::Value),
            "ProtoObject" => Some(ClassKind::Object),
            _ => None,
        })
    }

    pub fn own_method(self, side: Side, selector: &str) -> Option<&'a MethodInterface> {
        let positions = self.program.selectors(self.definition).get(selector)?;
        self.interface.side(side).get(positions[side as usize]?)
    }

    /// The nearest definition of `selector`, and the class that has it.
    pub fn method(self, side: Side, selector: &str) -> Option<(Self, &'a MethodInterface)> {
        self.lineage().find_map(|class| Some((class, class.own_method(side, selector)?)))
    }

    /// False only when a send of `selector` from `unit` is sure to fail.
    pub fn may_understand(self, unit: usize, side: Side, selector: &str) -> bool {
        let as_class_object = || {
            let class = self.program.class(unit, &ClassName::parse("Class"));
            side == Side::Class
                && class.is_some_and(|class| class.method(Side::Instance, selector).is_some())
        };
        let catches_all = || {
            self.method(side, "doesNotUnderstand:args:")
                .is_some_and(|(owner, _)| owner.name() != "ProtoObject")
        };
        self.method(side, selector).is_some()
            || as_class_object()
            || catches_all()
            || !self.is_complete()
            || self.program.facts(unit).extended.contains(selector)
    }

    pub fn selectors(self, side: Side) -> impl Iterator<Item = &'a str> {
        self.lineage()
            .flat_map(move |class| class.interface.side(side))
            .map(|method| method.selector.as_str())
    }

    /// The names of its instances' fields, or of its class variables, inherited ones included.
    pub fn fields(self, side: Side) -> impl Iterator<Item = &'a str> {
        let declared = move |class: Self| match side {
            Side::Instance => &class.interface.fields,
            Side::Class => &class.interface.class_fields,
        };
        self.lineage().flat_map(declared).map(String::as_str)
    }
}
