//! The standard classes that literals and control flow depend on.

use super::{Evidence, Reason, Ty, Types};
use crate::language::index::KnownClass;
use crate::language::syntax::ClassName;

macro_rules! standard {
    ($($name:ident),*) => {
        #[derive(Clone, Copy, PartialEq)]
        pub enum Standard {
            $($name,)*
        }

        impl Standard {
            const NAMES: &[&str] = &[$(stringify!($name),)*];
        }
    };
}

standard! {
    Actor, Announcer, Array, Behaviour, Binary, Bitstring, Block, Boolean, Character, Class, Collection,
    Dictionary, ErlangModule, False, Float, Integer, List, Metaclass, Number, Object, ProtoObject, Result, String,
    Symbol, TestCase, Timer, True, Tuple, UndefinedObject, Value
}

impl Standard {
    pub(super) const COUNT: usize = Self::NAMES.len();

    pub fn is(self, class: KnownClass<'_>) -> bool {
        class.is_standard(Self::NAMES[self as usize])
    }
}

impl<'t> Types<'t> {
    pub fn class(&self, standard: Standard) -> Option<KnownClass<'t>> {
        *self.standard[standard as usize].get_or_init(|| {
            let name = ClassName::parse(Standard::NAMES[standard as usize]);
            self.view.class_from(self.view.stdlib_unit()?, &name)
        })
    }

    pub fn of(&self, standard: Standard) -> Ty<'t> {
        self.generic(standard, Vec::new())
    }

    pub fn generic(&self, standard: Standard, arguments: Vec<Ty<'t>>) -> Ty<'t> {
        let instance = |class| Ty::instance(class, arguments, Evidence::Inferred);
        self.class(standard).map_or(Ty::Dynamic(Reason::Unknown), instance)
    }

    pub fn nil(&self) -> Ty<'t> {
        self.of(Standard::UndefinedObject)
    }
}
