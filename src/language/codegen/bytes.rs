//! Which receivers are declared to be a Binary, and so work in bytes even when they hold text.
//!
//! Only the source text and annotations count here. An inferred type never changes what runs.

use super::method::Lowering;
use crate::language::analysis::{Binder, Variable};
use crate::language::index::KnownClass;
use crate::language::syntax::{
    ClassName, Edition, Expr, ExprKind, Message, Name, Node, Pattern, PatternKind, Side, Special,
    Specifier, Type,
};

/// Sent to a Binary, these answer one, though their annotations do not say so.
const KEEPS_BYTES: &[&str] =
    &["collect:", "select:", "reject:", "take:", "drop:", "reverse", "reversed"];

/// A class, or an instance of it.
#[derive(Clone)]
struct Declared<'a> {
    class: KnownClass<'a>,
    side: Side,
    /// The class of `T`, in a `Result(T, E)`.
    success: Option<KnownClass<'a>>,
}

impl<'a> Declared<'a> {
    fn instance(class: KnownClass<'a>) -> Self {
        Self { class, side: Side::Instance, success: None }
    }

    fn is_binary(&self) -> bool {
        self.side == Side::Instance && self.class.is_standard("Binary")
    }
}

impl<'a> Lowering<'a, '_> {
    /// Whether the message goes to a Binary, and a String might answer it differently.
    pub fn is_sent_to_bytes(&self, message: &Message<'a>) -> bool {
        let selector = &message.selector;
        let is_sequence_method = || {
            let string = self.view.class(&ClassName::parse("stdlib@String"));
            let method = string.and_then(|class| class.method(Side::Instance, selector));
            method.is_some_and(|(definer, _)| definer.descends_from("Collection"))
        };
        let is_redefined =
            || self.view.extensions(selector).iter().any(|(_, it)| it.target.name == "Binary");
        // In the original edition, text answers itself however it is declared.
        let is_text = selector.is(Special::AsString) && self.view.edition() == Edition::Original;
        !selector.is_operator()
            && !is_text
            && is_sequence_method()
            && message.receiver().and_then(|it| self.declared(it)).is_some_and(|it| it.is_binary())
            && !is_redefined()
    }

    fn declared(&self, expression: Expr<'a>) -> Option<Declared<'a>> {
        match expression.kind() {
            ExprKind::Variable(_) if expression.is_self() => {
                Some(Declared { side: self.owner.side, ..Declared::instance(self.owner.class?) })
            }
            ExprKind::Super => {
                let parent = self.owner.class?.superclass()?;
                Some(Declared { side: self.owner.side, ..Declared::instance(parent) })
            }
            ExprKind::Variable(name) => {
                let variable = &self.names.all[self.names.local(name)?];
                self.resolve(&declared_type(variable, expression.node())?, None)
            }
            ExprKind::Class(reference) => {
                let class = self.view.class(&reference.name)?;
                Some(Declared { side: Side::Class, ..Declared::instance(class) })
            }
            ExprKind::Binary(_) => {
                self.view.class(&ClassName::parse("stdlib@Binary")).map(Declared::instance)
            }
            ExprKind::Field(object, name) => {
                let Declared { class, side, .. } = self.declared(object)?;
                let side =
                    if object.is_self() { self.owner.side_of_field(name.text) } else { side };
                let (definer, field) = class.field(side, name.text)?;
                self.resolve(field.annotation.as_ref()?, Some(definer))
            }
            ExprKind::Send(receiver, message) => self.declared_result(receiver, &message),
            _ => None,
        }
    }

    fn declared_result(&self, receiver: Expr<'a>, message: &Message<'a>) -> Option<Declared<'a>> {
        let (receiver, selector) = (self.declared(receiver)?, message.selector.as_str());
        if receiver.is_binary() && KEEPS_BYTES.contains(&selector) {
            return Some(receiver);
        } else if matches!(selector, "unwrap" | "value") && receiver.success.is_some() {
            return receiver.success.map(Declared::instance);
        }
        let (definer, method) = receiver.class.method(receiver.side, &message.selector)?;
        let result = method.returns.as_ref()?;
        if result.name().is_some_and(|it| it.name == "Self") {
            return Some(Declared { side: Side::Instance, ..receiver });
        }
        self.resolve(result, Some(definer))
    }

    /// The one class that an annotation allows besides `Nil`. `definer` has the annotation, unless
    /// this method does.
    fn resolve(&self, annotation: &Type, definer: Option<KnownClass<'a>>) -> Option<Declared<'a>> {
        let mut alternatives = self.view.alternatives(annotation);
        alternatives.retain(|it| !it.name().is_some_and(|it| matches!(&*it.name, "Nil" | "nil")));
        let [Type::Named(name, arguments)] = alternatives[..] else { return None };
        let unit = definer.map_or(self.view.id.unit, |class| class.file.unit);
        let class = self.view.class_from(unit, name)?;
        let success = arguments.first().filter(|_| class.is_standard("Result"));
        let success = success.and_then(|it| self.view.class_from(unit, it.name()?));
        Some(Declared { success, ..Declared::instance(class) })
    }
}

/// The variable's annotation, or the class that its pattern names. `mention` is any use of it.
fn declared_type(variable: &Variable<'_>, mention: Node<'_>) -> Option<Type> {
    if !matches!(variable.binder, Binder::ArmPattern | Binder::Destructuring) {
        return variable.annotation.map(|it| it.to_type());
    }
    let holds = |node: &Node| node.span().range().contains(&variable.span.range().start);
    let binds =
        |it: Pattern| it.as_variable().is_some_and(|Name { span, .. }| span == variable.span);
    let around = mention.ancestors().find(holds);
    let enclosing = std::iter::successors(around, |node| node.children().find(holds));
    let class = enclosing.filter_map(Pattern::cast).find_map(|pattern| match pattern.kind() {
        PatternKind::Typed(inner, class) if binds(inner) => Some(class.name),
        PatternKind::Binary(segments) => {
            let specifiers = &segments.iter().find(|it| binds(it.value))?.specifiers;
            let is_bytes = |it| matches!(it, &Specifier::Binary | &Specifier::Bytes);
            specifiers.iter().any(is_bytes).then(|| ClassName::parse("stdlib@Binary"))
        }
        _ => None,
    })?;
    Some(Type::Named(class, Vec::new()))
}
