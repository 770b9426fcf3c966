//! The class and side that a method belongs to.

use crate::language::index::{ClassKind, KnownClass, KnownProtocol};
use crate::language::syntax::{FieldKind, Side};

#[derive(Clone, Copy)]
pub struct Owner<'a> {
    pub class: Option<KnownClass<'a>>,
    /// For a method that a protocol provides. It has no class.
    pub protocol: Option<KnownProtocol<'a>>,
    pub side: Side,
    pub kind: ClassKind,
    /// False in an extension, whose module does not hold the class's other methods.
    pub is_own_class: bool,
    /// Whether `self` is a test case, whose `setUp` may assign its fields.
    pub is_test: bool,
}

impl<'a> Owner<'a> {
    /// For code that is in no class.
    pub const NONE: Self = Self {
        class: None,
        protocol: None,
        side: Side::Instance,
        kind: ClassKind::Object,
        is_own_class: false,
        is_test: false,
    };

    /// For the members of the file's own class. If an ancestor is unknown, its fields tell its kind.
    pub fn of_member(class: KnownClass<'a>, side: Side) -> Self {
        let has_state = class.header.fields.iter().any(|field| field.kind == FieldKind::State);
        let guess = if has_state { ClassKind::Actor } else { ClassKind::Value };
        Self {
            kind: class.kind().unwrap_or(guess),
            is_own_class: true,
            ..Self::of_extension(Some(class), side)
        }
    }

    pub fn of_extension(class: Option<KnownClass<'a>>, side: Side) -> Self {
        let kind = class.and_then(KnownClass::kind).unwrap_or(ClassKind::Object);
        let is_test =
            side == Side::Instance && class.is_some_and(|it| it.descends_from("TestCase"));
        Self { class, side, kind, is_test, ..Self::NONE }
    }

    /// The Erlang module that answers `self delegate`.
    pub fn native(self) -> Option<&'a str> {
        self.class.filter(|_| self.is_own_class)?.header.native.as_deref()
    }

    pub fn declares(self, side: Side, field: &str) -> bool {
        self.class.is_some_and(|class| class.fields(side).any(|own| own == field))
    }

    /// Whose field `self.name` is: the instance's or the class's.
    pub fn side_of_field(self, name: &str) -> Side {
        let is_class_variable = !self.declares(self.side, name)
            && self.declares(Side::Class, name)
            && self.class.is_some_and(KnownClass::is_complete);
        if is_class_variable { Side::Class } else { self.side }
    }
}
