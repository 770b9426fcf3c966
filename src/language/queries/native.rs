//! What a `native:` class expects of its Erlang module.

use crate::language::syntax::{Method, Selector, Side, Tree, Type, TypeExpr};
use crate::language::{Finding, Span};

pub struct NativeClass {
    pub module: String,
    pub delegates: Vec<Delegate>,
}

/// A method whose body is `self delegate`.
pub struct Delegate {
    pub selector: Selector,
    pub span: Span,
    pub is_class_side: bool,
    pub parameters: Vec<(String, Option<Type>)>,
    pub returns: Option<Type>,
}

impl Delegate {
    fn of(method: Method<'_>) -> Self {
        let signature = method.signature();
        let parameters = signature.parameters();
        Self {
            selector: signature.selector(),
            span: signature.selector_span(),
            is_class_side: signature.side() == Side::Class,
            parameters: parameters
                .map(|it| (it.name().text.into(), it.annotation().map(TypeExpr::to_type)))
                .collect(),
            returns: signature.returns().map(TypeExpr::to_type),
        }
    }
}

/// The native side of the class in `text`, or why it has none.
pub fn native_class(text: &str) -> Result<NativeClass, Vec<Finding>> {
    let tree = Tree::parse(text);
    let class = tree.classes().next().filter(|_| tree.errors().is_empty());
    let (class, name) = class.and_then(|it| Some((it, it.name()?))).ok_or(tree.errors())?;
    let Some(module) = class.native() else {
        let error = Finding::error(format!("`{}` is not a native class", name.text)).at(name.span);
        return Err(vec![error.with_help(format!(
            "write `native: MODULE` after `{}`, and `self delegate` as the body of each method \
             that Erlang answers",
            name.text
        ))]);
    };
    let delegates = class.methods().filter(|method| method.delegates()).map(Delegate::of);
    Ok(NativeClass { module: module.text.into(), delegates: delegates.collect() })
}
