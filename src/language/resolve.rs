//! Binds each use of a variable in one method, and finds what every block captures and assigns.
//!
//! The first assignment to a name declares it in the innermost block. A variable that a real
//! closure assigns needs a cell; every other one is a plain Core Erlang variable.

use std::collections::{BTreeSet, HashMap};

use super::control::Control;
use super::source::Source;
use super::syntax::ast::*;
use super::{Diagnostic, Span, limits};

/// An index into [`Resolution::variables`].
pub type Local = usize;

/// `self` is a variable too, because a test's `setUp` may assign its fields.
pub const SELF: Local = 0;

pub struct Variable<'a> {
    pub name: &'a str,
    pub annotation: Option<&'a Type>,
    pub assigned_in_closure: bool,
    /// Assigned in any inner block, inlined or not.
    pub assigned_in_block: bool,
    depth: usize,
}

/// A method's body, a block or a match arm.
#[derive(Default)]
pub struct Scope<'a> {
    pub declares: Vec<Local>,
    /// Outer variables that it reads or assigns.
    pub captures: BTreeSet<Local>,
    pub assigns: BTreeSet<Local>,
    pub fields: BTreeSet<&'a str>,
    pub assigns_field: bool,
    /// Whether it holds a `^`, and one that a real closure must throw.
    pub returns: bool,
    pub throws: bool,
}

#[derive(Default)]
pub struct Resolution<'a> {
    pub variables: Vec<Variable<'a>>,
    /// By where the name ends, which parentheses around it cannot make ambiguous.
    uses: HashMap<u32, Local>,
    scopes: HashMap<Span, Scope<'a>>,
    empty: Scope<'a>,
}

/// The key of a method's own scope.
pub const METHOD: Span = Span { start: 0, end: 0 };

impl<'a> Resolution<'a> {
    pub fn local(&self, span: Span) -> Option<Local> {
        self.uses.get(&span.end).copied()
    }

    pub fn scope(&self, span: Span) -> &Scope<'a> {
        self.scopes.get(&span).unwrap_or(&self.empty)
    }
}

pub fn resolve<'a>(
    source: &Source,
    parameters: &'a [Parameter],
    body: &'a [Expr],
    fields_rebind_self: bool,
) -> Resolution<'a> {
    let mut resolver =
        Resolver { source, open: Vec::new(), found: Resolution::default(), fields_rebind_self };
    resolver.scoped(METHOD, false, |resolver| {
        resolver.declare("self", METHOD, None);
        resolver.parameters(parameters);
        resolver.all(body);
    });
    resolver.found
}

struct Open<'a> {
    names: HashMap<&'a str, Local>,
    is_closure: bool,
    scope: Scope<'a>,
}

struct Resolver<'a, 's> {
    source: &'s Source<'s>,
    open: Vec<Open<'a>>,
    found: Resolution<'a>,
    fields_rebind_self: bool,
}

impl<'a> Resolver<'a, '_> {
    fn scoped(&mut self, span: Span, is_closure: bool, inside: impl FnOnce(&mut Self)) {
        self.open.push(Open { names: HashMap::new(), is_closure, scope: Scope::default() });
        inside(self);
        self.found.scopes.extend(self.open.pop().map(|open| (span, open.scope)));
    }

    fn declare(&mut self, name: &'a str, span: Span, annotation: Option<&'a Spanned<Type>>) {
        let (local, depth) = (self.found.variables.len(), self.open.len() - 1);
        let annotation = annotation.map(|annotation| &annotation.value);
        self.found.variables.push(Variable {
            name,
            annotation,
            assigned_in_closure: false,
            assigned_in_block: false,
            depth,
        });
        if self.open.iter().map(|open| open.names.len()).sum::<usize>() == limits::VARIABLES {
            let message = format!("this method has more than {} variables", limits::VARIABLES);
            self.source.error(span, message, "split it into several");
        }
        self.open[depth].names.insert(name, local);
        self.open[depth].scope.declares.push(local);
        self.found.uses.insert(span.end, local);
    }

    fn parameters(&mut self, parameters: &'a [Parameter]) {
        for (index, Parameter { name, annotation }) in parameters.iter().enumerate() {
            if !name.value.starts_with('_')
                && parameters[..index].iter().any(|earlier| earlier.name.value == name.value)
            {
                self.source.error(
                    name.span,
                    format!("two parameters are named `{}`", name.value),
                    "rename one of them",
                );
            }
            self.declare(&name.value, name.span, annotation.as_ref());
        }
    }

    fn find(&self, name: &str) -> Option<Local> {
        self.open.iter().rev().find_map(|open| open.names.get(name).copied())
    }

    fn touch(&mut self, local: Local, assigns: bool) {
        let variable = &mut self.found.variables[local];
        for open in &mut self.open[variable.depth + 1..] {
            open.scope.captures.insert(local);
            if assigns {
                open.scope.assigns.insert(local);
                variable.assigned_in_block = true;
                variable.assigned_in_closure |= open.is_closure;
            }
        }
    }

    fn read(&mut self, name: &str, span: Span) {
        if let Some(local) = self.find(name) {
            self.found.uses.insert(span.end, local);
            return self.touch(local, false);
        }
        let is_field = self.source.own_class().is_some_and(|class| {
            class.fields(Side::Instance).chain(class.fields(Side::Class)).any(|field| field == name)
        });
        let error = Diagnostic::error(span, format!("undefined variable `{name}`"));
        self.source.report(if is_field {
            error.help(format!("to read the field, write `self.{name}`"))
        } else {
            let visible = self.open.iter().flat_map(|open| open.names.keys().copied());
            error.help(format!("assign it first, with `{name} := …`; a variable made inside a block ends with that block")).suggest(name, visible)
        });
    }

    fn assign(&mut self, name: &'a str, span: Span, annotation: Option<&'a Spanned<Type>>) {
        match self.find(name) {
            Some(local) => {
                self.found.uses.insert(span.end, local);
                self.touch(local, true);
            }
            None => self.declare(name, span, annotation),
        }
    }

    fn field(&mut self, name: &'a Name, assigns: bool) {
        self.touch(SELF, assigns && self.fields_rebind_self);
        for Open { scope, .. } in &mut self.open {
            scope.fields.insert(&name.value);
            scope.assigns_field |= assigns;
        }
    }

    fn all(&mut self, expressions: impl IntoIterator<Item = &'a Expr>) {
        expressions.into_iter().for_each(|expression| self.expression(expression));
    }

    fn block(&mut self, block: &'a Block, is_closure: bool) {
        self.scoped(block.span, is_closure, |resolver| {
            resolver.parameters(&block.parameters);
            resolver.all(&block.body);
        });
    }

    fn send(&mut self, receiver: &'a Expr, message: &'a Message) {
        let control = Control::of(receiver, message, self.source.facts())
            .filter(|_| self.source.options.inline);
        for part in std::iter::once(receiver).chain(&message.arguments) {
            match &part.kind {
                ExprKind::Block(block)
                    if control
                        .iter()
                        .flat_map(Control::blocks)
                        .any(|inlined| std::ptr::eq(inlined, block)) =>
                {
                    self.block(block, false)
                }
                _ => self.expression(part),
            }
        }
    }

    fn expression(&mut self, expression: &'a Expr) {
        match &expression.kind {
            ExprKind::Literal(_) | ExprKind::Class(_) => {}
            ExprKind::Variable(name) => self.read(name, expression.span),
            ExprKind::Super => self.touch(SELF, false),
            ExprKind::Field(owner, name) if owner.is_self() => self.field(name, false),
            ExprKind::Field(owner, _) => self.expression(owner),
            ExprKind::Interpolation(parts) | ExprKind::Array(parts) | ExprKind::Tuple(parts) => {
                self.all(parts)
            }
            ExprKind::List(elements, tail) => self.all(elements.iter().chain(tail.as_deref())),
            ExprKind::Dictionary(entries) => {
                for (key, value) in entries {
                    // A bare word that names no variable is a symbol.
                    if !matches!(&key.kind, ExprKind::Variable(name) if self.find(name).is_none()) {
                        self.expression(key);
                    }
                    self.expression(value);
                }
            }
            ExprKind::Block(block) => self.block(block, true),
            ExprKind::Send(receiver, message) => self.send(receiver, message),
            ExprKind::Cascade(receiver, messages) | ExprKind::Cast(receiver, messages) => {
                self.expression(receiver);
                self.all(messages.iter().flat_map(|message| &message.arguments));
            }
            ExprKind::Assign(target, value) => {
                self.expression(value);
                self.assign(&target.name.value, target.name.span, target.annotation.as_ref());
            }
            ExprKind::AssignField(name, value) => {
                self.expression(value);
                self.field(name, true);
            }
            ExprKind::Destructure(pattern, value) => {
                self.expression(value);
                self.pattern(pattern, false);
            }
            ExprKind::Return(value) => {
                self.expression(value);
                let throws = self.open.iter().any(|open| open.is_closure);
                for Open { scope, .. } in &mut self.open {
                    scope.returns = true;
                    scope.throws |= throws;
                }
            }
            ExprKind::Match(matching) => {
                self.expression(&matching.subject);
                for arm in &matching.arms {
                    self.scoped(arm.span, false, |resolver| {
                        resolver.pattern(&arm.pattern, true);
                        resolver.all(arm.guard.iter().chain(&arm.body));
                    });
                }
            }
        }
    }

    /// An arm's pattern makes new variables, where destructuring assigns as `:=` does.
    fn pattern(&mut self, pattern: &'a Pattern, shadows: bool) {
        match &pattern.value {
            PatternKind::Wildcard | PatternKind::Literal(_) => {}
            PatternKind::Variable(name)
                if shadows
                    && self
                        .open
                        .last()
                        .is_some_and(|arm| !arm.names.contains_key(name.as_str())) =>
            {
                self.declare(name, pattern.span, None);
            }
            PatternKind::Variable(name) => self.assign(name, pattern.span, None),
            PatternKind::Typed(inner, _) | PatternKind::Result { inner, .. } => {
                self.pattern(inner, shadows)
            }
            PatternKind::Tuple(elements) => {
                elements.iter().for_each(|element| self.pattern(element, shadows))
            }
            PatternKind::Array(elements, rest) | PatternKind::List(elements, rest) => {
                elements
                    .iter()
                    .chain(rest.as_deref())
                    .for_each(|element| self.pattern(element, shadows));
            }
            PatternKind::Dictionary(entries) => {
                entries.iter().for_each(|(_, value)| self.pattern(value, shadows))
            }
            PatternKind::Binary(segments) => {
                for segment in segments {
                    self.all(&segment.size);
                    self.pattern(&segment.value, shadows);
                }
            }
        }
    }
}
