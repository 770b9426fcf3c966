//! Infers the type of each expression, and reports what cannot work.
//!
//! A method is read once, from top to bottom, and a loop again if it changed a variable's type.
//! Of another file's method it knows only the types that the index has.

mod binaries;
mod blocks;
mod calls;
mod conditions;
mod construction;
mod erlang_calls;
mod exhaustiveness;
mod expressions;
mod flow;
mod library;
mod mismatches;
mod patterns;
mod results;
mod sendability;
mod sends;
mod unknown_selectors;
mod variables;
mod visibility;

use std::collections::HashMap;

pub use mismatches::listed;

use self::flow::Flow;
use self::mismatches::Target;
use super::{Checker, Owner, Variables};
use crate::diagnostics::Severity;
use crate::language::Finding;
use crate::language::index::View;
use crate::language::syntax::{
    Expr, Field, Message, Method, Node, NodeId, NodeKind, Side, Tree, TypeExpr,
};
use crate::language::types::{Reason, Scope, Ty, Types};

/// Expressions inside one another, which the stack must hold. Deeper ones are `Dynamic`.
const DEEPEST: usize = 2000;
/// How many times its own length a method's loops may be read again.
const REREADING: usize = 8;

/// A method, a field's default, or statements that stand alone.
pub struct Body<'t> {
    pub owner: Owner<'t>,
    pub declaration: Node<'t>,
    pub statements: Vec<Expr<'t>>,
}

/// What inference has learnt about a file.
#[derive(Default)]
pub struct Inferred<'t> {
    types: Vec<Option<Ty<'t>>>,
    /// The messages whose receiver is not known well enough to check them.
    pub unchecked: Vec<Node<'t>>,
}

impl<'t> Inferred<'t> {
    /// `None` for parentheses, and for what is no expression.
    pub fn of_node(&self, node: Node<'_>) -> Option<&Ty<'t>> {
        self.types.get(node.id().0)?.as_ref()
    }

    pub fn of(&self, expression: Expr<'_>) -> Ty<'t> {
        self.of_node(expression.inner()).cloned().unwrap_or(Ty::UNKNOWN)
    }

    fn record(&mut self, expression: Expr<'_>, ty: &Ty<'t>) {
        let NodeId(at) = expression.inner().id();
        if self.types.len() <= at {
            self.types.resize(at + 1, None);
        }
        self.types[at] = Some(ty.clone());
    }
}

/// The work on one file.
struct File<'t, 'c> {
    types: &'c Types<'t>,
    tree: &'t Tree,
    bodies: &'c [Body<'t>],
    variables: &'c HashMap<NodeId, Variables<'t>>,
    /// The position of each method's body, by where its selector starts.
    methods: HashMap<u32, usize>,
    /// For each body that has been started. It is `Dynamic` until the body is done.
    results: Vec<Option<Ty<'t>>>,
    depth: usize,
    inferred: Inferred<'t>,
    findings: Vec<Finding>,
}

/// The work on one body.
struct Inference<'t, 'c, 'f> {
    file: &'f mut File<'t, 'c>,
    types: &'c Types<'t>,
    view: &'t View<'t>,
    owner: Owner<'t>,
    variables: &'c Variables<'t>,
    /// Where the result must fit, if it is declared.
    result: Option<(Ty<'t>, Target<'t>)>,
    flow: Flow<'t>,
    /// What the `^`s so far answer.
    returned: Ty<'t>,
    /// Bytes of loops that may still be read again.
    budget: usize,
    /// Whether this is the block of a `should:raise:`, or of a test's `on:do:`.
    expects_failure: bool,
    findings: Vec<Finding>,
    unchecked: Vec<Node<'t>>,
}

impl<'t> Checker<'t> {
    pub fn infer(&mut self) {
        let selectors = self
            .bodies
            .iter()
            .map(|body| Some(Method::cast(body.declaration)?.signature().selector_span().start));
        let mut file = File {
            types: &self.types,
            tree: self.tree,
            bodies: &self.bodies,
            variables: &self.variables,
            methods: selectors.zip(0..).filter_map(|(start, at)| Some((start?, at))).collect(),
            results: vec![None; self.bodies.len()],
            depth: 0,
            inferred: Inferred::default(),
            findings: Vec::new(),
        };
        (0..self.bodies.len()).for_each(|at| _ = file.result_of(at));
        self.findings.append(&mut file.findings);
        self.inferred = file.inferred;
    }
}

impl<'t> File<'t, '_> {
    fn result_of(&mut self, at: usize) -> Ty<'t> {
        let unknown = Ty::Dynamic(Reason::UnannotatedReturn);
        if let Some(known) = &self.results[at] {
            return known.clone();
        } else if self.depth > DEEPEST / 4 {
            return unknown;
        }
        self.results[at] = Some(unknown.clone());
        let (body, types) = (&self.bodies[at], self.types);
        let Some(variables) = self.variables.get(&body.declaration.id()) else {
            return unknown;
        };
        let length: usize = body.statements.iter().map(|it| it.span().range().len()).sum();
        let mut inference = Inference {
            types,
            view: types.view,
            owner: body.owner,
            variables,
            result: None,
            flow: Flow::new(variables.all.len()),
            returned: Ty::Never,
            budget: REREADING * length,
            expects_failure: false,
            findings: Vec::new(),
            unchecked: Vec::new(),
            file: self,
        };
        let result = Some(inference.body(body)).filter(|it| !it.is_dynamic()).unwrap_or(unknown);
        let Inference { mut findings, mut unchecked, .. } = inference;
        self.findings.append(&mut findings);
        self.inferred.unchecked.append(&mut unchecked);
        self.results[at].insert(result).clone()
    }

    fn is_broken(&self, statement: Expr<'_>) -> bool {
        let whole = statement.node().parent().unwrap_or(statement.node());
        let span = whole.span();
        let touches = |error: &Finding| (span.start..=span.end).contains(&error.span().start);
        !self.tree.errors().is_empty()
            && (self.tree.errors().iter().any(touches)
                || whole
                    .descendants()
                    .any(|it| matches!(it.kind(), NodeKind::Error | NodeKind::Missing)))
    }
}

impl<'t> Inference<'t, '_, '_> {
    fn body(&mut self, body: &Body<'t>) -> Ty<'t> {
        let method = Method::cast(body.declaration);
        self.introduce_variables(method);
        self.result = match (method, Field::cast(body.declaration)) {
            (Some(method), _) if body.statements.is_empty() || method.delegates() => {
                return Ty::UNKNOWN;
            }
            (Some(method), _) => method.signature().returns().map(|written| {
                (self.annotation(written), Target::Result(method.signature(), written))
            }),
            (_, Some(field)) => field
                .annotation()
                .map(|written| (self.annotation(written), Target::Default(field.name(), written))),
            _ => None,
        };
        let mut last = Ty::UNKNOWN;
        for (number, &statement) in (1..).zip(&body.statements) {
            let before = self.file.is_broken(statement).then(|| (self.flow.clone(), self.mark()));
            last = self.expression(statement);
            if number == body.statements.len() {
                self.check_result(statement);
            }
            // Its syntax error is the cause of whatever else is wrong with it.
            if let Some((flow, mark)) = before {
                self.flow.forget_changes(&flow);
                self.take_back(mark);
                last = Ty::UNKNOWN;
            }
        }
        self.types.join(&self.returned, &last)
    }

    fn check_result(&mut self, value: Expr<'t>) {
        if let Some((expected, target)) = self.result.clone() {
            self.check_value(value, &expected, &target);
        }
    }

    fn annotation(&self, written: TypeExpr<'_>) -> Ty<'t> {
        let unit = self.view.id.unit;
        if let Some(protocol) = self.owner.protocol {
            let ty = self.types.resolve(&written.to_type(), Scope::of_protocol(protocol));
            return self.types.replace_self(&ty, &self.own_type());
        }
        let Some(class) = self.owner.class else {
            return self.types.resolve(&written.to_type(), Scope::of_unit(unit));
        };
        let ty = self.types.resolve(&written.to_type(), Scope { unit, ..Scope::of(class) });
        self.types.replace_self(&ty, &self.types.own_instance(class))
    }

    fn own_type(&self) -> Ty<'t> {
        match (self.owner.class, self.owner.side) {
            (Some(class), Side::Instance) => self.types.own_instance(class),
            (Some(class), Side::Class) => Ty::Class(class),
            (None, _) => self.owner.protocol.map_or(Ty::UNKNOWN, |it| self.types.own_conformer(it)),
        }
    }

    fn type_of(&self, expression: Expr<'_>) -> Ty<'t> {
        self.file.inferred.of(expression)
    }

    /// A test that expects its block to fail is told why it will, but not warned.
    fn report(&mut self, finding: Finding) {
        let is_meant = self.expects_failure && finding.severity == Severity::Warning;
        self.findings.push(if is_meant {
            Finding { severity: Severity::Hint, ..finding }
        } else {
            finding
        });
    }

    fn leave_unchecked(&mut self, message: &Message<'t>) {
        self.unchecked.push(message.node);
    }

    fn mark(&self) -> Mark<'t> {
        Mark(self.findings.len(), self.unchecked.len(), self.returned.clone())
    }

    /// Drops what was learnt since `mark`, before some code is read again.
    fn take_back(&mut self, Mark(findings, unchecked, returned): Mark<'t>) {
        self.findings.truncate(findings);
        self.unchecked.truncate(unchecked);
        self.returned = returned;
    }
}

struct Mark<'t>(usize, usize, Ty<'t>);
