//! Binds each use of a variable in one method to its declaration.

use std::collections::{HashMap, HashSet};

use super::variables::{Access, Binder, Mention, Scope, Variable};
use super::{Checker, Control, Lifetime, Local, Owner, SELF, ScopeId, Variables};
use crate::language::syntax::{
    Block, Expr, ExprKind, Match, Message, Method, Name, Node, NodeKind, Parameter, Pattern,
    PatternKind, Signature, StringPart, TypeExpr, Word,
};
use crate::language::{Finding, Span, limits};

struct Resolver<'t, 'c> {
    checker: &'c mut Checker<'t>,
    owner: Owner<'t>,
    method: Option<Method<'t>>,
    open: Vec<OpenScope<'t>>,
    found: Variables<'t>,
    /// Names that a broken statement may have been meant to declare.
    doubtful: HashSet<&'t str>,
    /// New variables that are being assigned a block, which may call itself through them. Each has
    /// its annotation, and the depth of its scope.
    pending: Vec<(Name<'t>, Option<TypeExpr<'t>>, usize)>,
}

struct OpenScope<'t> {
    names: HashMap<&'t str, Local>,
    scope: Scope<'t>,
}

impl<'t> Checker<'t> {
    pub fn resolve_variables(
        &mut self,
        owner: Owner<'t>,
        inputs: &[&'t str],
        signature: Option<Signature<'t>>,
        statements: &[Expr<'t>],
    ) -> Variables<'t> {
        let is_whole = |node: &Node| {
            matches!(node.kind(), NodeKind::Method | NodeKind::Field | NodeKind::File)
        };
        let whole = statements.first().and_then(|first| first.node().ancestors().find(is_whole));
        let doubtful = whole.map(|node| self.doubtful_names(node)).unwrap_or_default();
        let reported = self.findings.len();
        let mut resolver = Resolver {
            checker: self,
            owner,
            method: whole.and_then(Method::cast),
            open: Vec::new(),
            found: Variables::default(),
            doubtful,
            pending: Vec::new(),
        };
        resolver.scoped(ScopeId::Method, None, |resolver| {
            for &text in [Word::SelfValue.text()].iter().chain(inputs) {
                resolver.introduce(Name { text, span: Span::default() }, Binder::Input, None);
            }
            let parameters = signature.into_iter().flat_map(Signature::parameters);
            resolver.parameters(parameters, Binder::MethodParameter);
            resolver.statements(statements);
        });
        let Resolver { found, method, .. } = resolver;
        // A name that is misspelt, or in text that did not parse, may have been the missing use.
        let is_sound = self.tree.errors().is_empty()
            && !self.findings[reported..].iter().any(Finding::is_error);
        if let Some(method) = method.filter(|_| is_sound) {
            self.unused_variables(owner, method, &found);
        }
        found
    }
}

impl<'t> Resolver<'t, '_> {
    fn scoped(&mut self, id: ScopeId, lifetime: Option<Lifetime>, inside: impl FnOnce(&mut Self)) {
        self.open.push(OpenScope {
            names: HashMap::new(),
            scope: Scope { lifetime, ..Scope::default() },
        });
        inside(self);
        self.found.scopes.extend(self.open.pop().map(|open| (id, open.scope)));
    }

    fn introduce(
        &mut self,
        Name { text: name, span }: Name<'t>,
        binder: Binder,
        annotation: Option<TypeExpr<'t>>,
    ) -> Local {
        let (local, depth) = (self.found.all.len(), self.open.len() - 1);
        self.found.all.push(Variable {
            name,
            binder,
            span,
            annotation,
            shadows: self.find(name),
            is_read: false,
            assigned_in_closure: false,
            is_reassigned: false,
            is_watched: false,
            assigned_in_block: false,
            depth,
        });
        self.open[depth].names.insert(name, local);
        self.open[depth].scope.declares.push(local);
        local
    }

    fn declare(
        &mut self,
        name: Name<'t>,
        binder: Binder,
        annotation: Option<TypeExpr<'t>>,
    ) -> Local {
        if self.open.iter().map(|open| open.names.len()).sum::<usize>() == limits::VARIABLES {
            let message = format!("this method has more than {} variables", limits::VARIABLES);
            self.checker.error(name.span, message, "split it into several");
        }
        self.introduce(name, binder, annotation)
    }

    fn mention(&mut self, local: Local, Name { span, .. }: Name<'t>, access: Access<'t>) {
        self.found.uses.insert(span.start, local);
        self.found.mentions.push(Mention { local, span, access });
        self.found.all[local].is_read |= matches!(access, Access::Read);
    }

    fn parameters(&mut self, parameters: impl Iterator<Item = Parameter<'t>>, binder: Binder) {
        let mut seen = HashMap::new();
        for parameter in parameters.filter(|parameter| !parameter.name().text.is_empty()) {
            let name = parameter.name();
            if let Some(first) =
                seen.insert(name.text, name.span).filter(|_| !name.text.starts_with('_'))
            {
                let error = Finding::error(format!("two parameters are named `{}`", name.text));
                let error = error.at(name.span).with_label(first, "the first");
                self.checker.report(error.with_help("rename one of them"));
            }
            let local = self.declare(name, binder, parameter.annotation());
            self.mention(local, name, Access::Binding);
        }
    }

    fn find(&self, name: &str) -> Option<Local> {
        self.open.iter().rev().find_map(|open| open.names.get(name).copied())
    }

    /// Notes a use of `local` in every scope between here and its own.
    fn capture(&mut self, local: Local, assigns: bool) {
        let variable = &mut self.found.all[local];
        variable.is_reassigned |= assigns && variable.is_watched;
        for OpenScope { scope, .. } in &mut self.open[variable.depth + 1..] {
            scope.captures.insert(local);
            variable.is_watched |= local != SELF && scope.lifetime > Some(Lifetime::Send);
            if assigns {
                scope.assigns.insert(local);
                variable.assigned_in_block = true;
                variable.assigned_in_closure |= scope.lifetime.is_some();
            }
        }
    }

    /// Declares the variable that the block around here is being assigned to.
    fn declare_pending(&mut self, name: &str) -> Option<Local> {
        let &(name, annotation, depth) = self.pending.iter().rfind(|(it, ..)| it.text == name)?;
        let inner = self.open.split_off(depth + 1);
        let local = self.declare(name, Binder::Assignment, annotation);
        self.open.extend(inner);
        Some(local)
    }

    fn read(&mut self, name: Name<'t>) {
        if let Some(local) = self.find(name.text).or_else(|| self.declare_pending(name.text)) {
            self.capture(local, false);
            self.mention(local, name, Access::Read);
        } else if !self.doubtful.contains(name.text) {
            let visible = self.open.iter().flat_map(|open| open.names.keys().copied());
            self.checker.undefined_variable(self.owner, self.method, name, visible);
        }
    }

    fn assignment(&mut self, whole: Expr<'t>, target: Parameter<'t>, value: Expr<'t>) {
        let (name, block) = (target.name(), value.as_block());
        self.pending.extend(block.map(|_| (name, target.annotation(), self.open.len() - 1)));
        self.expression(value);
        self.assign(name, target.annotation(), Access::Assignment(whole));
        if let Some(block) = block {
            self.pending.pop();
            let holder = self.find(name.text);
            self.found.scopes.entry(block.into()).or_default().holder = holder;
        }
    }

    /// Declares the variable, if there is none of that name.
    fn assign(&mut self, name: Name<'t>, annotation: Option<TypeExpr<'t>>, access: Access<'t>) {
        let binder = match access {
            Access::Assignment(_) => Binder::Assignment,
            _ => Binder::Destructuring,
        };
        let local = self.find(name.text).unwrap_or_else(|| self.declare(name, binder, annotation));
        // The REPL declares a variable before it reads the entry that annotates it.
        if let variable @ Variable { binder: Binder::Input, .. } = &mut self.found.all[local] {
            variable.annotation = annotation.or(variable.annotation);
        }
        self.capture(local, true);
        self.mention(local, name, access);
    }

    fn field(&mut self, name: Name<'t>, assigns: bool) {
        self.capture(SELF, assigns && self.owner.is_test);
        for OpenScope { scope, .. } in &mut self.open {
            scope.fields.insert(name.text);
            scope.assigns_field |= assigns;
        }
    }

    fn statements(&mut self, statements: &[Expr<'t>]) {
        for &statement in statements {
            self.expression(statement);
            let whole = statement.node().parent().filter(|_| !self.checker.cut_off.is_empty());
            let skipped = whole.and_then(|whole| whole.child(NodeKind::Error));
            for block in skipped.into_iter().flat_map(Node::children).filter_map(Block::cast) {
                self.block(block, Some(Lifetime::Unknown));
            }
        }
        let has_return = self.open.last().is_some_and(|open| open.scope.returns);
        if has_return && self.checker.tree.errors().is_empty() {
            self.checker.unreachable_code(statements);
        }
    }

    fn all(&mut self, expressions: impl IntoIterator<Item = Expr<'t>>) {
        expressions.into_iter().for_each(|expression| self.expression(expression));
    }

    fn block(&mut self, block: Block<'t>, lifetime: Option<Lifetime>) {
        self.scoped(block.into(), lifetime, |resolver| {
            resolver.parameters(block.parameters(), Binder::BlockParameter);
            resolver.statements(&block.statements());
        });
    }

    fn send(&mut self, receiver: Expr<'t>, message: &Message<'t>) {
        let control = Control::of(receiver, message, self.checker.view);
        let blocks = || control.into_iter().flat_map(Control::blocks);
        for &part in [receiver].iter().chain(&message.arguments) {
            match part.as_block() {
                Some(block) if blocks().any(|it| it.node().id() == block.node().id()) => {
                    self.block(block, (!self.checker.options.inline).then_some(Lifetime::Send));
                }
                Some(block) => self.block(block, Some(Lifetime::in_send(&message.selector))),
                None => self.expression(part),
            }
        }
        // A loop's next round assigns after the closures of this one.
        for block in blocks() {
            let Variables { all, scopes, .. } = &mut self.found;
            for &local in scopes.get(&block.into()).into_iter().flat_map(|scope| &scope.assigns) {
                all[local].is_reassigned |= all[local].is_watched;
            }
        }
    }

    fn expression(&mut self, expression: Expr<'t>) {
        if matches!(expression.node().kind(), NodeKind::Literal | NodeKind::ClassReference) {
            return;
        }
        match expression.kind() {
            ExprKind::Missing | ExprKind::Literal(_) | ExprKind::Class(_) => {}
            ExprKind::Variable(name) => self.read(name),
            ExprKind::Super => self.capture(SELF, false),
            ExprKind::Field(receiver, name) if receiver.is_self() => self.field(name, false),
            ExprKind::Field(receiver, _) => self.expression(receiver),
            ExprKind::Interpolation(parts) => self.all(parts.iter().filter_map(StringPart::value)),
            ExprKind::Array(elements) | ExprKind::Tuple(elements) => self.all(elements),
            ExprKind::Binary(segments) => self.all(segments.iter().flat_map(|it| it.operands())),
            ExprKind::List(elements, tail) => self.all(elements.into_iter().chain(tail)),
            ExprKind::Dictionary(entries) => {
                for (key, value) in entries {
                    // A bare word that names no variable is a symbol.
                    if key.as_variable().is_none_or(|name| self.find(name.text).is_some()) {
                        self.expression(key);
                    }
                    self.expression(value);
                }
            }
            ExprKind::Block(block) => self.block(block, Some(Lifetime::Unknown)),
            ExprKind::Send(receiver, message) => self.send(receiver, &message),
            ExprKind::Cascade(receiver, messages) | ExprKind::Cast(receiver, messages) => {
                self.expression(receiver);
                self.all(messages.into_iter().flat_map(|message| message.arguments));
            }
            ExprKind::Assign(target, value) => self.assignment(expression, target, value),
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
                let throws = self.open.iter().any(|open| open.scope.lifetime.is_some());
                for OpenScope { scope, .. } in &mut self.open {
                    scope.returns = true;
                    scope.throws |= throws;
                }
            }
            ExprKind::Match(matching) => self.matching(&matching),
        }
    }

    fn matching(&mut self, matching: &Match<'t>) {
        self.expression(matching.subject);
        for &arm in &matching.arms {
            self.scoped(arm.into(), None, |resolver| {
                resolver.pattern(arm.pattern(), true);
                resolver.all(arm.guard());
                resolver.statements(&arm.statements());
            });
        }
    }

    /// An arm's pattern makes new variables, where destructuring assigns as `:=` does.
    fn pattern(&mut self, pattern: Pattern<'t>, is_arm: bool) {
        let parts = match pattern.kind() {
            PatternKind::Missing | PatternKind::Wildcard | PatternKind::Literal(_) => return,
            PatternKind::Variable(name) => {
                let is_new = self.open.last().is_some_and(|arm| !arm.names.contains_key(name.text));
                if is_arm && is_new {
                    self.declare(name, Binder::ArmPattern, None);
                }
                return self.assign(name, None, Access::Binding);
            }
            PatternKind::Typed(inner, _) | PatternKind::Result { inner, .. } => vec![inner],
            PatternKind::Tuple(elements) => elements,
            PatternKind::Array(elements, rest) | PatternKind::List(elements, rest) => {
                elements.into_iter().chain(rest).collect()
            }
            PatternKind::Dictionary(entries) => {
                entries.into_iter().map(|(_, value)| value).collect()
            }
            PatternKind::Binary(segments) => {
                return segments.into_iter().for_each(|segment| {
                    self.all(segment.size);
                    self.pattern(segment.value, is_arm);
                });
            }
        };
        parts.into_iter().for_each(|part| self.pattern(part, is_arm));
    }
}
