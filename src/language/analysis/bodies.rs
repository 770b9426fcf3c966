//! The code of a method or of a field's default. It visits every node, whatever is around it, so
//! that no form of expression escapes a check.

use super::inference::Body;
use super::{Checker, Owner};
use crate::language::syntax::{Expr, ExprKind, Message, Method, Node, NodeKind, Pattern, Special};

impl<'t> Checker<'t> {
    pub fn method_body(&mut self, method: Method<'t>, owner: Owner<'t>) {
        let signature = method.signature();
        if method.is_empty() {
            self.empty_body(signature);
        }
        self.body(owner, method.node(), &[], method.statements());
    }

    /// `declaration` is a method, a field or a whole text. `inputs` are variables already.
    pub fn body(
        &mut self,
        owner: Owner<'t>,
        declaration: Node<'t>,
        inputs: &[&'t str],
        statements: Vec<Expr<'t>>,
    ) {
        let signature = Method::cast(declaration).map(Method::signature);
        let variables = self.resolve_variables(owner, inputs, signature, &statements);
        let wholes = statements.iter().filter_map(|statement| statement.node().parent());
        for node in wholes.flat_map(Node::descendants) {
            if let Some(message) = Message::cast(node) {
                self.erlang_function(&message);
            } else if let Some(expression) = Expr::cast(node) {
                self.expression(owner, expression);
            } else if let Some(pattern) = Pattern::cast(node) {
                self.pattern(pattern);
            }
        }
        self.variables.insert(declaration.id(), variables);
        self.bodies.push(Body { owner, declaration, statements });
    }

    fn expression(&mut self, owner: Owner<'t>, expression: Expr<'t>) {
        use NodeKind::{AssignField, ClassReference, FieldAccess, Match, Super};
        if !matches!(
            expression.node().kind(),
            Super | ClassReference | FieldAccess | AssignField | Match
        ) {
            return;
        }
        match expression.kind() {
            ExprKind::Super => self.check_super(expression),
            ExprKind::Class(class) if !names_a_type(expression) => self.class_value(class),
            ExprKind::Field(receiver, name) if receiver.is_self() => self.field_use(owner, name),
            ExprKind::AssignField(name, _) => self.field_assignment(owner, name),
            ExprKind::Match(matching) => self.result_arms(&matching),
            _ => {}
        }
    }

    fn check_super(&mut self, expression: Expr<'t>) {
        let mut around = outside_parentheses(expression);
        if around.next() != Some(NodeKind::Send) {
            if !self.cut_off.contains(&expression.span().end) {
                let help = "to use the object itself, write `self`";
                self.error(expression.span(), "`super` can only receive a message", help);
            }
        } else if around.find(|kind| *kind != NodeKind::Cascade) == Some(NodeKind::Cast) {
            let help = "remove the `!`, or cast to `self`";
            self.error(expression.span(), "`super` cannot receive a cast", help);
        }
    }
}

/// The kinds of the nodes around `expression`, nearest first.
fn outside_parentheses(expression: Expr<'_>) -> impl Iterator<Item = NodeKind> {
    expression.node().ancestors().map(Node::kind).filter(|kind| *kind != NodeKind::Parenthesised)
}

/// Whether a class's name is that of a pattern, or the argument of `asType:`, which is erased.
fn names_a_type(class: Expr<'_>) -> bool {
    let parent = class.node().ancestors().find(|node| node.kind() != NodeKind::Parenthesised);
    parent.is_some_and(|parent| {
        parent.kind() == NodeKind::TypedPattern
            || Message::cast(parent).is_some_and(|message| message.selector.is(Special::AsType))
    })
}
