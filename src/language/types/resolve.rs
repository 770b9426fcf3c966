//! What an annotation means.

use std::rc::Rc;

use super::{Evidence, Standard, Test, Ty, Types};
use crate::language::index::{
    AliasInterface, KnownClass, KnownProtocol, Lookup, ParameterInterface,
};
use crate::language::syntax::{ClassName, Type};

pub(super) const SELF: &str = "Self";

/// Aliases and arguments inside one another. What lies deeper is `Dynamic`.
const DEEPEST: usize = 48;

/// Where an annotation is written.
#[derive(Clone, Copy)]
pub struct Scope<'t> {
    pub unit: usize,
    /// Those of its class or protocol.
    pub parameters: &'t [ParameterInterface],
}

impl<'t> Scope<'t> {
    pub fn of(class: KnownClass<'t>) -> Self {
        Self { unit: class.file.unit, parameters: &class.header.type_parameters }
    }

    pub fn of_protocol(protocol: KnownProtocol<'t>) -> Self {
        Self { unit: protocol.file.unit, parameters: &protocol.interface.type_parameters }
    }

    pub fn of_unit(unit: usize) -> Self {
        Self { unit, parameters: &[] }
    }
}

/// Whether the name is a type without being declared. A method's own type parameters are one
/// capital letter, with or without digits.
pub fn is_built_in(name: &ClassName) -> bool {
    let ClassName { package, name } = name;
    let is_parameter = name.starts_with(char::is_uppercase)
        && name.chars().skip(1).all(|letter| letter.is_ascii_digit());
    let words = [SELF, "Dynamic", "Never", "Nil", "nil", "true", "false"];
    package.is_none() && (is_parameter || words.contains(&name.as_str()))
}

impl<'t> Types<'t> {
    pub fn resolve(&self, annotation: &Type, scope: Scope<'t>) -> Ty<'t> {
        self.resolve_at(annotation, scope, 0)
    }

    fn resolve_at(&self, annotation: &Type, scope: Scope<'t>, depth: usize) -> Ty<'t> {
        if depth > DEEPEST {
            return Ty::UNKNOWN;
        }
        let all = |parts: &[Type]| -> Vec<_> {
            parts.iter().map(|part| self.resolve_at(part, scope, depth + 1)).collect()
        };
        match annotation {
            Type::Missing => Ty::UNKNOWN,
            Type::Singleton(symbol) => self.symbol(symbol),
            Type::Named(name, arguments) => match self.named(name, scope, depth) {
                plain if arguments.is_empty() => plain,
                Ty::Instance(class, ..) => Ty::instance(class, all(arguments), Evidence::Declared),
                Ty::Protocol(protocol, _) => Ty::protocol(protocol, all(arguments)),
                other => other,
            },
            Type::Metaclass(name) => match self.named(name, scope, depth) {
                Ty::Instance(class, ..) => Ty::Class(class),
                Ty::Parameter(name, _) => Ty::ParameterClass(name),
                _ => Ty::UNKNOWN,
            },
            Type::Union(members) => self.union(all(members), Evidence::Declared),
            Type::Intersection(parts) => Ty::intersection(all(parts)),
            Type::Difference(parts) => {
                let parts = all(parts);
                let Some((whole, excluded)) = parts.split_first() else { return Ty::UNKNOWN };
                let tests = excluded.iter().flat_map(Ty::members).filter_map(Test::for_type);
                tests.fold(whole.clone(), |rest, test| self.split(&rest, &test).1)
            }
        }
    }

    /// `nil`, `true` and `false` are symbols at run time, but have classes of their own.
    pub fn symbol(&self, symbol: &str) -> Ty<'t> {
        match symbol {
            "nil" => self.nil(),
            "true" => self.of(Standard::True),
            "false" => self.of(Standard::False),
            _ => Ty::Symbol(symbol.into()),
        }
    }

    fn named(&self, name: &ClassName, scope: Scope<'t>, depth: usize) -> Ty<'t> {
        let is_it = |it: &&ParameterInterface| name.package.is_none() && it.name == name.name;
        if let Some(parameter) = scope.parameters.iter().find(is_it) {
            return self.parameter(parameter, scope.unit);
        }
        let key = (scope.unit, name.clone());
        if let Some(known) = self.names.borrow().get(&key) {
            return known.clone();
        }
        // An alias that mentions itself finds this.
        self.names.borrow_mut().insert(key.clone(), Ty::UNKNOWN);
        let meaning = self.look_up(name, scope.unit, depth);
        self.names.borrow_mut().insert(key, meaning.clone());
        meaning
    }

    pub fn parameter(&self, parameter: &ParameterInterface, unit: usize) -> Ty<'t> {
        // The other parameters are left out of sight, since a bound may mention its own.
        let bound = parameter.annotation.as_ref().map(|it| self.resolve(it, Scope::of_unit(unit)));
        Ty::Parameter(parameter.name.as_str().into(), bound.map(Rc::new))
    }

    fn look_up(&self, name: &ClassName, unit: usize, depth: usize) -> Ty<'t> {
        let view = self.view;
        let definition = match view.lookup_from(unit, name) {
            Lookup::Found(definition, _) => definition,
            _ if !is_built_in(name) => return Ty::UNKNOWN,
            _ => {
                return match name.name.as_str() {
                    "Dynamic" => Ty::UNKNOWN,
                    "Never" => Ty::Never,
                    "Nil" => self.nil(),
                    word @ ("nil" | "true" | "false") => self.symbol(word),
                    parameter => Ty::Parameter(parameter.into(), None),
                };
            }
        };
        let alias = |alias: &AliasInterface| {
            self.resolve_at(&alias.meaning, Scope::of_unit(definition.file.unit), depth + 1)
        };
        (view.class_at(definition).map(Ty::bare))
            .or_else(|| Some(Ty::protocol(view.protocol(definition)?, Vec::new())))
            .or_else(|| view.alias(definition).map(alias))
            .unwrap_or(Ty::UNKNOWN)
    }

    /// The type of `self` in a method that `protocol` provides.
    pub fn own_conformer(&self, protocol: KnownProtocol<'t>) -> Ty<'t> {
        let parameters = protocol.interface.type_parameters.iter();
        Ty::protocol(
            protocol,
            parameters.map(|it| self.parameter(it, protocol.file.unit)).collect(),
        )
    }

    /// The type of `self` in an instance method of `class`.
    pub fn own_instance(&self, class: KnownClass<'t>) -> Ty<'t> {
        let parameters = class.header.type_parameters.iter();
        let arguments = parameters.map(|it| self.parameter(it, class.file.unit));
        Ty::instance(class, arguments.collect(), Evidence::Declared)
    }
}
