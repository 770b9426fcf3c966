//! A type whose names are resolved.

use std::fmt;
use std::rc::Rc;

use smol_str::SmolStr;

use super::Standard;
use crate::language::index::{KnownClass, KnownProtocol};

/// Names in one type. A larger one loses its arguments, or `x := {x, x}` would double it each time.
const LARGEST: usize = 40;
/// Members of a union that a message shows.
const MOST_SHOWN: usize = 12;

#[derive(Clone, PartialEq)]
pub enum Ty<'t> {
    Dynamic(Reason),
    /// Of code that does not answer.
    Never,
    /// Missing arguments are unknown. A Block's are its parameters and then its result, and a
    /// Tuple's are its elements.
    Instance(KnownClass<'t>, Arguments<'t>, Evidence),
    /// `Counter class`
    Class(KnownClass<'t>),
    Protocol(KnownProtocol<'t>, Arguments<'t>),
    /// `#north`
    Symbol(SmolStr),
    /// `Symbol \ #north`
    SymbolExcept(Rc<[SmolStr]>),
    /// A type parameter with its bound, or `Self`.
    Parameter(SmolStr, Option<Rc<Ty<'t>>>),
    /// `T class`, or `Self class`.
    ParameterClass(SmolStr),
    /// Two members or more, none of them a union, `Dynamic` or `Never`.
    Union(Rc<[Ty<'t>]>, Evidence),
    Intersection(Rc<[Ty<'t>]>),
}

pub type Arguments<'t> = Rc<[Ty<'t>]>;

/// Who says so. Only what the user declared is held against them in full.
///
/// An inferred union may have members that never get here, so it is enough that one fits. Inferred
/// type arguments say what a collection holds so far, and not what may be added to it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Evidence {
    Declared,
    Inferred,
}

/// Why a type is not known.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reason {
    UnannotatedParameter,
    BlockParameter,
    UnannotatedField,
    UnannotatedReturn,
    DynamicReceiver,
    ControlFlow,
    UntypedFfi,
    Unknown,
}

impl Reason {
    pub fn text(self) -> &'static str {
        match self {
            Self::UnannotatedParameter | Self::BlockParameter => "unannotated parameter",
            Self::UnannotatedField => "unannotated field",
            Self::UnannotatedReturn => "unannotated return",
            Self::DynamicReceiver => "dynamic receiver",
            Self::ControlFlow => "ambiguous control flow",
            Self::UntypedFfi => "untyped FFI",
            Self::Unknown => "unknown",
        }
    }
}

impl<'t> Ty<'t> {
    pub const UNKNOWN: Self = Self::Dynamic(Reason::Unknown);

    pub fn instance(class: KnownClass<'t>, arguments: Vec<Self>, evidence: Evidence) -> Self {
        let arguments = bounded(arguments);
        let evidence = if arguments.is_empty() { Evidence::Inferred } else { evidence };
        Self::Instance(class, arguments, evidence)
    }

    /// An instance whose type arguments are unknown.
    pub fn bare(class: KnownClass<'t>) -> Self {
        Self::instance(class, Vec::new(), Evidence::Inferred)
    }

    pub fn protocol(protocol: KnownProtocol<'t>, arguments: Vec<Self>) -> Self {
        Self::Protocol(protocol, bounded(arguments))
    }

    pub fn intersection(parts: Vec<Self>) -> Self {
        match &*bounded(parts) {
            [] => Self::UNKNOWN,
            [only] => only.clone(),
            parts => Self::Intersection(parts.into()),
        }
    }

    pub fn is_dynamic(&self) -> bool {
        matches!(self, Self::Dynamic(_))
    }

    pub fn is(&self, standard: Standard) -> bool {
        self.arguments_of(standard).is_some()
    }

    pub fn is_self(&self) -> bool {
        matches!(self, Self::Parameter(name, _) if name == super::resolve::SELF)
    }

    pub fn is_nil(&self) -> bool {
        self.is(Standard::UndefinedObject)
    }

    /// Its type arguments, if it is an instance of exactly that class.
    pub fn arguments_of(&self, standard: Standard) -> Option<&[Self]> {
        match self {
            Self::Instance(class, arguments, _) if standard.is(*class) => Some(arguments),
            _ => None,
        }
    }

    /// The members of a union, or else the type itself. `Never` has none.
    pub fn members(&self) -> &[Self] {
        match self {
            Self::Union(members, _) => members,
            Self::Never => &[],
            _ => std::slice::from_ref(self),
        }
    }

    pub fn is_inferred_union(&self) -> bool {
        matches!(self, Self::Union(_, Evidence::Inferred))
    }

    /// The types directly inside it.
    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Instance(_, parts, _) | Self::Protocol(_, parts) => parts,
            Self::Union(parts, _) | Self::Intersection(parts) => parts,
            _ => &[],
        }
    }

    /// Whether `test` holds for it, or for any type inside it.
    pub fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.parts().iter().any(|part| part.any(test))
    }

    /// The symbols of a union count as one, since a declared list of them may be long.
    fn size(&self) -> usize {
        let counts = |part: &&Self| !matches!((self, part), (Self::Union(..), Self::Symbol(_)));
        1 + self.parts().iter().filter(counts).map(Self::size).sum::<usize>()
    }
}

fn bounded(arguments: Vec<Ty<'_>>) -> Arguments<'_> {
    let size: usize = arguments.iter().map(Ty::size).sum();
    if size == 0 || size > LARGEST { Rc::default() } else { arguments.into() }
}

/// As an annotation would spell it.
impl fmt::Display for Ty<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list = |parts: &[Self], between| {
            let shown = parts.iter().take(MOST_SHOWN).map(Self::to_string);
            let rest = (parts.len() > MOST_SHOWN).then(|| "…".to_owned());
            Vec::from_iter(shown.chain(rest)).join(between)
        };
        let mut generic = |name: &str, arguments: &[Self]| match arguments.len() < 2
            && arguments.iter().all(Self::is_dynamic)
        {
            true if name != "Block" || arguments.is_empty() => f.write_str(name),
            _ => write!(f, "{name}({})", list(arguments, ", ")),
        };
        match self {
            Self::Dynamic(_) => f.write_str("Dynamic"),
            Self::Never => f.write_str("Never"),
            _ if self.is_nil() => f.write_str("Nil"),
            Self::Instance(class, arguments, _) => generic(class.name(), arguments),
            Self::Protocol(protocol, arguments) => generic(&protocol.interface.name, arguments),
            Self::Class(class) => write!(f, "{} class", class.name()),
            Self::Symbol(symbol) => write!(f, "#{symbol}"),
            Self::SymbolExcept(symbols) => {
                f.write_str("Symbol")?;
                symbols.iter().try_for_each(|symbol| write!(f, " \\ #{symbol}"))
            }
            Self::Parameter(name, _) => f.write_str(name),
            Self::ParameterClass(name) => write!(f, "{name} class"),
            Self::Union(members, _) => f.write_str(&list(members, " | ")),
            Self::Intersection(parts) => f.write_str(&list(parts, " & ")),
        }
    }
}
