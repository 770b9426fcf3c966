//! The result type of a method that declares none, where its text alone gives it.
//!
//! This is the one thing that other files learn from a body. It changes only when the type does,
//! which is as good as a change of signature.

use crate::language::syntax::{
    Class, ClassName, Expr, ExprKind, Literal, Message, Method, NodeKind, Side, Special, Type,
};

/// Sends and branches inside one another. Nothing deeper is evident to a reader either.
const DEEPEST: usize = 6;
const MOST_MEMBERS: usize = 8;

struct Reader<'t> {
    method: Method<'t>,
    class: Class<'t>,
    side: Side,
}

pub fn evident_result<'t>(method: Method<'t>, class: Class<'t>) -> Option<Type> {
    let signature = Some(method.signature()).filter(|it| it.returns().is_none())?;
    let (reader, mut members) = (Reader { method, class, side: signature.side() }, Vec::new());
    reader.add(method.statements().pop()?, 0, &mut members)?;
    for exit in method.node().descendants().filter(|node| node.kind() == NodeKind::Return) {
        reader.add(exit.children().find_map(Expr::cast)?, 0, &mut members)?;
    }
    // Sorted, so that the order of the branches is no part of the interface.
    members.sort_by_cached_key(Type::to_string);
    Some(Type::Union(members))
}

fn named(name: &str) -> Type {
    Type::Named(ClassName::parse(name), Vec::new())
}

impl<'t> Reader<'t> {
    fn add(&self, value: Expr<'t>, depth: usize, members: &mut Vec<Type>) -> Option<()> {
        if value.is(NodeKind::Return) {
            return Some(());
        } else if let Some((_, Message { selector, arguments, .. })) = value.as_send()
            && selector.is(Special::IfTrueIfFalse)
            && depth < DEEPEST
        {
            let mut ends = arguments.into_iter().map(|it| it.as_block()?.statements().pop());
            return ends.try_for_each(|end| self.add(end?, depth + 1, members));
        }
        let ty = self.type_of(value, depth)?;
        if !members.contains(&ty) {
            members.push(ty);
        }
        (members.len() <= MOST_MEMBERS).then_some(())
    }

    fn type_of(&self, value: Expr<'t>, depth: usize) -> Option<Type> {
        Some(named(match value.kind() {
            _ if depth > DEEPEST => return None,
            ExprKind::Literal(Literal::Integer(_)) => "Integer",
            ExprKind::Literal(Literal::Float(_)) => "Float",
            ExprKind::Literal(Literal::String(_)) | ExprKind::Interpolation(_) => "String",
            ExprKind::Literal(Literal::Symbol(symbol)) => match symbol.as_str() {
                "true" | "false" => "Boolean",
                "nil" => "Nil",
                _ => return Some(Type::Singleton(symbol)),
            },
            ExprKind::List(..) => "List",
            ExprKind::Array(_) => "Array",
            ExprKind::Dictionary(_) => "Dictionary",
            ExprKind::Block(_) => "Block",
            _ if value.is_self() => return (self.side == Side::Instance).then(|| named("Self")),
            ExprKind::Variable(name) => return self.parameter(name.text),
            ExprKind::Field(holder, name) if holder.is_self() => return self.field(name.text),
            ExprKind::AssignField(name, _) => return self.field(name.text),
            ExprKind::Send(receiver, message) => return self.send(receiver, &message, depth + 1),
            _ => return None,
        }))
    }

    fn send(&self, receiver: Expr<'t>, message: &Message<'t>, depth: usize) -> Option<Type> {
        let is = |ty: &Option<Type>, name| *ty == Some(named(name));
        Some(match message.selector.as_str() {
            "new" | "new:" | "spawn" | "spawnWith:" => match receiver.as_class() {
                Some(class) if class.name.name != "Erlang" => Type::Named(class.name, Vec::new()),
                _ if receiver.is_self() && self.side == Side::Class => named("Self"),
                _ => return None,
            },
            "==" | "/=" | "=:=" | "=/=" | "isNil" | "notNil" => named("Boolean"),
            "++" => self.type_of(receiver, depth).filter(|it| *it == named("String"))?,
            "+" | "-" | "*" => {
                let [left, right] =
                    [receiver, message.arguments[0]].map(|it| self.type_of(it, depth));
                // Any other object on the right decides the result itself.
                let is_number = ["Integer", "Float", "Number"].iter().any(|it| is(&right, it));
                if right.is_some() && !is_number {
                    return None;
                }
                match (is(&left, "Integer"), is(&right, "Integer")) {
                    (true, true) => named("Integer"),
                    (true, false) => named("Number"),
                    _ => left.filter(|it| *it == named("Float") || *it == named("Number"))?,
                }
            }
            _ => return None,
        })
    }

    fn field(&self, name: &str) -> Option<Type> {
        let mut fields = self.class.fields().filter(|it| it.kind().side() == self.side);
        Some(fields.find(|field| field.name().text == name)?.annotation()?.to_type())
    }

    /// Its declared type, unless the name is assigned or declared again.
    fn parameter(&self, name: &str) -> Option<Type> {
        let declared = self.method.signature().parameters().find(|it| it.name().text == name)?;
        let written = declared.annotation()?;
        let binders = self.method.node().descendants();
        let binders =
            binders.filter(|it| matches!(it.kind(), NodeKind::Parameter | NodeKind::Binding));
        let namesakes =
            binders.filter(|it| it.first_token().is_some_and(|token| token.text() == name));
        (namesakes.count() == 1).then(|| written.to_type())
    }
}
