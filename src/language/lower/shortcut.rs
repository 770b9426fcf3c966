//! Sends that skip the method table, when the receiver is of one of the few Value classes in sight
//! that define the selector. A module has one function for each such selector.

use super::class::{PACKAGE_TAG, values, vars};
use super::{Module, TAG, dispatch, implementation};
use crate::language::core::{Atom, Clause, Constant, Core, Head, Var};
use crate::language::hierarchy::{ClassKind, KnownClass};
use crate::language::interface::Origin;
use crate::language::source::Source;
use crate::language::syntax::ast::Side;

/// With more, the clauses would cost more to compile than they are likely to save.
const MOST_CLASSES: usize = 6;

pub fn name(selector: &str) -> String {
    format!("$send {selector}")
}

/// Empty if the send should go straight to the table.
pub fn candidates<'a>(source: &Source<'a>, selector: &str) -> Vec<KnownClass<'a>> {
    if source.facts().extended.contains(selector) {
        return Vec::new();
    }
    let definers = source.program.definers(source.unit, selector);
    let mut classes: Vec<_> = definers.take(MOST_CLASSES + 1).collect();
    if classes.len() > MOST_CLASSES {
        return Vec::new();
    }
    classes.retain(|class| {
        class.kind() == Some(ClassKind::Value)
            && !class.interface.is_abstract
            && !class.collides()
            && !class.descends_from("TestCase")
    });
    // The order of units depends on what else is being built.
    classes.sort_by_key(|class| class.module());
    classes
}

impl Module<'_> {
    pub fn shortcut(&mut self, selector: &str, arity: usize) {
        let parameters = vars(arity + 1);
        let spare = Core::from(Var(arity as u32 + 1));
        let looked_up = || dispatch(Var(0).into(), selector, values(&parameters[1..]), 0);
        // A package that only tests use may have a class of the same name.
        let namesake = Core::MapPattern(vec![(key(PACKAGE_TAG), spare.clone())]);
        let mut clauses = vec![Head::pattern(namesake).then(looked_up())];
        let classes = candidates(self.source, selector).into_iter();
        clauses.extend(classes.filter_map(|class| clause(class, selector, &parameters, &spare)));
        clauses.push(Head::pattern(spare).then(looked_up()));
        self.define(&name(selector), false, 0, parameters, Core::case(Var(0).into(), clauses));
    }
}

fn clause(class: KnownClass, selector: &str, parameters: &[Var], spare: &Core) -> Option<Clause> {
    let method = class.own_method(Side::Instance, selector)?;
    let mut pattern = vec![(key(TAG), Core::atom(class.name()))];
    let body = match method.origin {
        Origin::Getter(index) => {
            pattern.push((key(&class.interface.fields[index]), spare.clone()));
            spare.clone()
        }
        Origin::Setter(index) => {
            let field = &class.interface.fields[index];
            pattern.push((key(field), spare.clone()));
            // Unlike `put`, it never has to compare the keys' names.
            let arguments = vec![Core::atom(field), (*parameters.get(1)?).into(), Var(0).into()];
            Core::remote("maps", "update", arguments, 0)
        }
        _ => {
            let (module, function) = implementation(class, Side::Instance, method);
            Core::remote(module, &function, values(parameters), 0)
        }
    };
    Some(Head::pattern(Core::MapPattern(pattern)).then(body))
}

fn key(name: &str) -> Constant {
    Constant::Atom(Atom::new(name))
}
