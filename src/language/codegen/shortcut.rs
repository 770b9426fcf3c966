//! Sends that skip the method table, when the receiver is of one of the few Value classes in sight
//! that define the selector. A module has one function for each such selector.

use super::class::{PACKAGE_TAG, values, vars};
use super::core::{Atom, Clause, Constant, Core, Head, Var};
use super::{Module, TAG, dispatch, implementation};
use crate::language::index::{ClassKind, KnownClass, Origin, View};
use crate::language::syntax::{Selector, Side};

pub fn name(selector: &Selector) -> String {
    format!("$send {selector}")
}

/// Empty if the send should go straight to the table.
pub fn candidates<'a>(view: &'a View<'a>, selector: &Selector) -> Vec<KnownClass<'a>> {
    if view.is_extended(selector) {
        return Vec::new();
    }
    let mut classes = view.few_definers(selector);
    classes.retain(|class| {
        class.kind() == Some(ClassKind::Value)
            && !class.header.modifiers.is_abstract
            && !class.collides()
            && !class.descends_from("TestCase")
    });
    // The order of units depends on what else is being built.
    classes.sort_by_key(|class| class.module());
    classes
}

impl Module<'_> {
    pub fn shortcut(&mut self, selector: &Selector) {
        let arity = selector.arity();
        let parameters = vars(arity + 1);
        let spare = Core::from(Var(arity as u32 + 1));
        let looked_up = || dispatch(Var(0).into(), selector, values(&parameters[1..]), 0);
        // An instance that names its package may be of a dev-dependency's class of the same name.
        let qualified = Core::MapPattern(vec![(key(PACKAGE_TAG), spare.clone())]);
        let mut clauses = vec![Head::pattern(qualified).then(looked_up())];
        let classes = candidates(self.view, selector).into_iter();
        clauses.extend(classes.filter_map(|class| clause(class, selector, &parameters, &spare)));
        clauses.push(Head::pattern(spare).then(looked_up()));
        self.define(&name(selector), false, 0, parameters, Core::case(Var(0).into(), clauses));
    }
}

fn clause(
    class: KnownClass,
    selector: &Selector,
    parameters: &[Var],
    spare: &Core,
) -> Option<Clause> {
    let method = class.own_method(Side::Instance, selector)?;
    let mut pattern = vec![(key(TAG), Core::atom(class.name()))];
    let body = match &method.origin {
        Origin::Getter(field) => {
            pattern.push((key(field), spare.clone()));
            spare.clone()
        }
        Origin::Setter(field) => {
            pattern.push((key(field), spare.clone()));
            // Unlike `put`, it never has to compare the keys' names.
            let arguments = vec![Core::atom(field), (*parameters.get(1)?).into(), Var(0).into()];
            Core::remote("maps", "update", arguments, 0)
        }
        _ => {
            let (module, function) = implementation(class, method);
            Core::remote(module, &function, values(parameters), 0)
        }
    };
    Some(Head::pattern(Core::MapPattern(pattern)).then(body))
}

fn key(name: &str) -> Constant {
    Constant::Atom(Atom::new(name))
}
