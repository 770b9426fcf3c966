//! Questions about a class and its ancestors. This is the only walk of the hierarchy.

use super::facts::Topic;
use super::interface::{ClassHeader, FieldInterface, MethodInterface, Origin};
use super::{File, FileId, UnitKind, UsedProtocol, View, first_release};
use crate::language::Location;
use crate::language::syntax::{ClassName, Selector, Side, Special};

/// Deeper than any real hierarchy, so a walk that gets this far is going round a cycle.
const DEEPEST: usize = 1000;

/// Asking about more subclasses would cost more than the answer is worth.
const MOST_DESCENDANTS: usize = 50;

#[derive(Clone, Copy)]
pub struct KnownClass<'a> {
    view: &'a View<'a>,
    pub file: FileId,
    pub header: &'a ClassHeader,
}

/// Where a class's instances keep their data.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ClassKind {
    Object,
    Value,
    Actor,
}

impl PartialEq for KnownClass<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.file == other.file
    }
}

impl<'a> KnownClass<'a> {
    pub(super) fn in_file(view: &'a View<'a>, file: FileId) -> Option<Self> {
        let header = &view.program.file(file).index.class()?.header;
        view.ask_in(file.unit, Topic::Name.about(header.name.as_str()));
        Some(Self { view, file, header })
    }

    fn source(self) -> &'a File {
        self.view.program.file(self.file)
    }

    fn unit_kind(self) -> UnitKind {
        self.view.unit(self.file.unit).kind
    }

    pub fn name(self) -> &'a str {
        &self.header.name
    }

    pub fn module(self) -> &'a str {
        &self.source().module
    }

    pub fn package(self) -> &'a str {
        self.view.package(self.file.unit)
    }

    pub fn in_stdlib(self) -> bool {
        self.unit_kind() == UnitKind::Stdlib
    }

    /// Whether it is the standard library's class of that name.
    pub fn is_standard(self, name: &str) -> bool {
        self.name() == name && self.in_stdlib()
    }

    pub fn place(self) -> Option<Location> {
        self.view.place_in(self.file, &self.header.declaration)
    }

    /// Where one of its own methods is declared.
    pub fn place_of(self, method: &MethodInterface) -> Option<Location> {
        let provided =
            self.provided(&method.selector).filter(|_| method.origin == Origin::Provided);
        let file = provided.map_or(self.file, |(used, _)| used.protocol.file);
        self.view.place_in(file, &method.declaration)
    }

    /// Whether another package has a class of this name, so that instances must name their package.
    pub fn collides(self) -> bool {
        // A name of the first release is the library's. A later one is any package's that wants it.
        if self.in_stdlib() || first_release::has(self.name()) && self.has_standard_namesake() {
            return self.in_stdlib() != first_release::has(self.name());
        }
        let question = self.view.ask(Topic::Collides.about(self.name()));
        self.view.program.collides(self.unit_kind(), question)
    }

    fn has_standard_namesake(self) -> bool {
        let name = ClassName::parse(self.name());
        self.view.stdlib_unit().and_then(|unit| self.view.class_from(unit, &name)).is_some()
    }

    pub fn superclass(self) -> Option<Self> {
        self.view.class_from(self.file.unit, self.header.superclass.as_ref()?)
    }

    /// The class, then its known ancestors.
    pub fn lineage(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |class| class.superclass()).take(DEEPEST)
    }

    pub fn inherits_from_itself(self) -> bool {
        self.lineage().skip(1).any(|ancestor| ancestor == self)
    }

    /// Whether every ancestor is known.
    pub fn is_complete(self) -> bool {
        self.lineage().any(|class| class.header.superclass.is_none())
    }

    pub fn descends_from(self, standard_class: &str) -> bool {
        self.lineage().any(|class| class.is_standard(standard_class))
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

    /// Whether a change to its methods must be recorded. Every file depends on its own text and
    /// on the whole standard library already.
    fn is_tracked(self) -> bool {
        self.file != self.view.id && !self.in_stdlib()
    }

    /// Those of its `uses:` lines that name a known protocol.
    pub fn uses(self) -> impl Iterator<Item = UsedProtocol<'a>> {
        self.header.uses.iter().filter_map(move |line| {
            let protocol = self.view.protocol_from(self.file.unit, &line.protocol)?;
            Some(UsedProtocol { protocol, line })
        })
    }

    /// The instance method that it takes from a protocol, having none of its own.
    pub fn provided(self, selector: &Selector) -> Option<(UsedProtocol<'a>, &'a MethodInterface)> {
        let found = self.uses().find_map(|used| Some((used, used.offers(selector)?)))?;
        self.declared_method(Side::Instance, selector).is_none().then_some(found)
    }

    /// Every method that it takes from a protocol.
    pub fn provided_methods(self) -> impl Iterator<Item = (UsedProtocol<'a>, &'a MethodInterface)> {
        let offered = self.uses().flat_map(|used| &used.protocol.interface.provides);
        offered.filter_map(move |method| {
            self.provided(&method.selector).filter(|(_, taken)| std::ptr::eq(*taken, method))
        })
    }

    /// A method that it declares, or takes from a protocol.
    pub fn own_method(self, side: Side, selector: &Selector) -> Option<&'a MethodInterface> {
        let provided = || Some(self.provided(selector).filter(|_| side == Side::Instance)?.1);
        self.declared_method(side, selector).or_else(provided)
    }

    fn declared_method(self, side: Side, selector: &Selector) -> Option<&'a MethodInterface> {
        if self.is_tracked() {
            self.view.ask(Topic::Method.about((self.name(), side, selector)));
        }
        self.source().index.method(side, selector)
    }

    pub fn own_methods(self, side: Side) -> impl Iterator<Item = &'a MethodInterface> {
        if self.is_tracked() {
            self.view.ask(Topic::AllMethods.about(self.name()));
        }
        let methods = self.source().index.class().into_iter().flat_map(|class| &class.methods);
        let provided = self.provided_methods().map(|(_, method)| method);
        methods.chain(provided).filter(move |method| method.side == side)
    }

    /// The nearest definition of `selector`, and the class that has it.
    pub fn method(self, side: Side, selector: &Selector) -> Option<(Self, &'a MethodInterface)> {
        self.lineage().find_map(|class| Some((class, class.own_method(side, selector)?)))
    }

    /// Whether it has the method, be it only as any class object does.
    pub fn understands(self, side: Side, selector: &Selector) -> bool {
        let of_any_class =
            || self.view.class(&ClassName::parse("Class"))?.method(Side::Instance, selector);
        self.method(side, selector).is_some() || side == Side::Class && of_any_class().is_some()
    }

    /// False only when a send of `selector` is sure to fail.
    pub fn may_understand(self, side: Side, selector: &Selector) -> bool {
        let catches_all = || {
            let handler = self.method(side, &Special::DoesNotUnderstand.into());
            handler.is_some_and(|(owner, _)| owner.name() != "ProtoObject")
        };
        self.understands(side, selector)
            || catches_all()
            || !self.is_complete()
            || self.view.is_extended(selector)
    }

    /// False only when no subclass in sight, however remote, defines `selector`.
    pub fn subclass_may_define(self, side: Side, selector: &Selector) -> bool {
        let (view, mut pending, mut count) = (self.view, vec![self], 0);
        while let Some(parent) = pending.pop() {
            let question = view.ask(Topic::Subclasses.about(parent.name()));
            let files = || view.program.files_for(view.id.unit, question);
            count += files().take(MOST_DESCENDANTS + 1).count();
            if count > MOST_DESCENDANTS {
                return true;
            }
            let children = files().filter_map(|file| Self::in_file(view, file));
            for child in children.filter(|child| child.superclass() == Some(parent)) {
                if child.own_method(side, selector).is_some() {
                    return true;
                }
                pending.push(child);
            }
        }
        false
    }

    /// The nearest declaration of a field or a class variable, and the class that has it.
    pub fn field(self, side: Side, name: &str) -> Option<(Self, &'a FieldInterface)> {
        self.lineage().find_map(|class| {
            Some((class, class.header.own_fields(side).find(|it| it.name == name)?))
        })
    }

    /// Its own and those that it inherits.
    pub fn selectors(self, side: Side) -> impl Iterator<Item = &'a str> {
        self.lineage().flat_map(move |class| class.own_methods(side)).map(|it| it.selector.as_str())
    }

    /// The names of its instances' fields, or of its class variables, inherited ones included.
    pub fn fields(self, side: Side) -> impl Iterator<Item = &'a str> {
        self.lineage().flat_map(move |class| class.header.own_fields(side)).map(|it| &*it.name)
    }
}
