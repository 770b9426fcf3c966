//! What is known of each variable at one point of a method.

use super::super::{Local, SELF};
use crate::language::types::{Reason, Ty, Types, holds_all};

/// Older ones are forgotten, so that a long method does not copy more and more of them.
const MOST_PATHS: usize = 16;

/// A variable, with the fields and unary messages that follow it, as in `self.head next`.
#[derive(Clone, PartialEq)]
pub struct Path<'t> {
    pub root: Local,
    pub steps: Vec<Step<'t>>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Step<'t> {
    Field(&'t str),
    Message(&'t str),
}

#[derive(Clone)]
pub struct Flow<'t> {
    /// `Never` stands for no value: not yet assigned, or ruled out by a test.
    locals: Vec<Ty<'t>>,
    /// Those that a test or an assignment has narrowed.
    paths: Vec<(Path<'t>, Ty<'t>)>,
    /// Variables that a stored block may assign at any time.
    shared: Vec<Local>,
    /// Whether the code before has returned or raised.
    pub is_dead: bool,
}

impl<'t> Flow<'t> {
    pub fn new(variables: usize) -> Self {
        let (paths, shared) = Default::default();
        Self { locals: vec![Ty::Never; variables], paths, shared, is_dead: false }
    }

    pub fn local(&self, local: Local) -> Ty<'t> {
        match &self.locals[local] {
            _ if self.shared.contains(&local) => Ty::Dynamic(Reason::ControlFlow),
            Ty::Never => Ty::UNKNOWN,
            ty => ty.clone(),
        }
    }

    pub fn has_paths(&self) -> bool {
        !self.paths.is_empty()
    }

    pub fn narrowed(&self, path: &Path<'t>) -> Option<Ty<'t>> {
        let (_, ty) = self.paths.iter().find(|(known, _)| known == path)?;
        Some(if *ty == Ty::Never { Ty::UNKNOWN } else { ty.clone() })
    }

    pub fn narrow(&mut self, path: &Path<'t>, ty: Ty<'t>) {
        if path.steps.is_empty() {
            self.locals[path.root] = ty;
            return;
        }
        // A method may answer something else the next time.
        let may_change = ty.is_nil() && path.steps.iter().any(|it| matches!(it, Step::Message(_)));
        self.paths.retain(|(known, _)| known != path);
        if self.paths.len() == MOST_PATHS {
            self.paths.remove(0);
        }
        self.paths.push((path.clone(), if may_change { Ty::UNKNOWN } else { ty }));
    }

    pub fn assign(&mut self, local: Local, ty: Ty<'t>) {
        self.forget_below(&Path { root: local, steps: Vec::new() });
        self.locals[local] = ty;
    }

    /// Forgets `path`, and the longer ones that start with it.
    pub fn forget_below(&mut self, path: &Path<'t>) {
        self.paths.retain(|(it, _)| it.root != path.root || !it.steps.starts_with(&path.steps));
    }

    /// Another method may have filled the fields that were nil.
    pub fn forget_nil_fields(&mut self) {
        let nil = self.paths.iter_mut().filter(|(path, ty)| path.root == SELF && ty.is_nil());
        nil.for_each(|(_, ty)| *ty = Ty::UNKNOWN);
    }

    pub fn share(&mut self, local: Local) {
        if !self.shared.contains(&local) {
            self.shared.push(local);
        }
    }

    pub fn differs_in(&self, other: &Self, local: Local) -> bool {
        self.local(local) != other.local(local)
    }

    pub fn forget_changes(&mut self, earlier: &Self) {
        let changed = self.locals.iter_mut().zip(&earlier.locals).filter(|(new, old)| new != old);
        changed.for_each(|(new, _)| *new = Ty::UNKNOWN);
        (self.paths, self.is_dead) = (Vec::new(), earlier.is_dead);
    }

    /// Where two branches that began as `self` meet.
    pub fn merged(&self, types: &Types<'t>, mut one: Self, mut other: Self) -> Self {
        other.shared.iter().for_each(|local| one.share(*local));
        if one.is_dead != other.is_dead {
            other.shared.clone_from(&one.shared);
            return if one.is_dead { other } else { one };
        }
        for ((new, rival), old) in one.locals.iter_mut().zip(&other.locals).zip(&self.locals) {
            if new != rival {
                *new = rejoined(types, old, new, rival);
            }
        }
        one.paths.retain_mut(|(path, new)| {
            let Some((_, rival)) = other.paths.iter().find(|(it, _)| it == path) else {
                return false;
            };
            let is_split = !new.is_inferred_union() && !rival.is_inferred_union();
            *new = types.join(new, rival);
            // The two sides of a test, together again, say nothing that the declaration does not.
            !(is_split && new.is_inferred_union() && new.members().iter().any(Ty::is_nil))
                || self.narrowed(path).is_some()
        });
        one
    }
}

/// A declared union that a test has split is the declared one again afterwards.
fn rejoined<'t>(types: &Types<'t>, old: &Ty<'t>, one: &Ty<'t>, other: &Ty<'t>) -> Ty<'t> {
    let (all, parts) = (old.members(), [one.members(), other.members()].concat());
    let is_whole = holds_all(&parts, all) && holds_all(all, &parts);
    if is_whole { old.clone() } else { types.join(one, other) }
}
