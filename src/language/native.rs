//! What a `native:` class expects of its Erlang module.

use super::lower::first_keyword;
use super::syntax::ast::{Method, Side, Signature, Type};
use super::{Diagnostic, Span};

pub struct NativeClass {
    pub module: String,
    pub delegates: Vec<Delegate>,
}

/// A method whose body is `self delegate`.
pub struct Delegate {
    pub selector: String,
    pub span: Span,
    pub is_class_side: bool,
    pub parameters: Vec<(String, Option<Type>)>,
    pub returns: Option<Type>,
}

impl Delegate {
    /// The Erlang function that it calls, unless it is a message to an actor.
    pub fn function(&self) -> &str {
        first_keyword(&self.selector)
    }

    fn of(Method { signature, .. }: Method) -> Self {
        let Signature { side, selector, parameters, returns, .. } = signature;
        let parameters = parameters.into_iter();
        Self {
            selector: selector.value,
            span: selector.span,
            is_class_side: side == Side::Class,
            parameters: parameters.map(|p| (p.name.value, p.annotation.map(|a| a.value))).collect(),
            returns: returns.map(|annotation| annotation.value),
        }
    }
}

/// The native side of the class in `text`, or why it has none.
pub fn native_class(text: &str) -> Result<NativeClass, Vec<Diagnostic>> {
    let (file, syntax_errors) = super::parser::parse(text);
    let class = file.class.filter(|_| syntax_errors.is_empty()).ok_or(syntax_errors)?;
    let Some(module) = class.native else {
        let name = &class.name.value;
        let error = Diagnostic::error(class.name.span, format!("`{name}` is not a native class"));
        return Err(vec![error.help(format!(
            "write `native: MODULE` after `{name}`, and `self delegate` as the body of each \
             method that Erlang answers"
        ))]);
    };
    let delegates = class.methods.into_iter().filter(Method::delegates).map(Delegate::of).collect();
    Ok(NativeClass { module: module.value, delegates })
}
