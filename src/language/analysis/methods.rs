//! A method's signature.

use super::Checker;
use crate::diagnostics::Category;
use crate::language::Finding;
use crate::language::index::{ClassHeader, UnitKind};
use crate::language::syntax::{Method, Name, NodeKind, Parameter, Special, TypeExpr};

impl<'t> Checker<'t> {
    /// `class` is `None` in an extension.
    pub fn signature(&mut self, method: Method<'t>, class: Option<&ClassHeader>) {
        let signature = method.signature();
        let (selector, span) = (signature.selector(), signature.selector_span());
        let is_native = class.is_some_and(|class| class.native.is_some());
        if selector.special().is_some_and(Special::is_equality) && !self.view.in_stdlib() {
            let message =
                format!("`{selector}` cannot be overridden, so this method could never be called");
            self.error(span, message, "override `equals:` instead");
        }
        if let Some(primitive) =
            method.primitive().filter(|_| !(self.view.in_stdlib() && is_native))
        {
            self.error(
                primitive,
                "`@primitive` is only for the standard library",
                "call Erlang with `(Erlang module) function: argument`, or use `native:` and \
                 `self delegate`",
            );
        }
        let is_typed = class.is_some_and(|class| class.modifiers.typed);
        signature.parameters().for_each(|parameter| self.parameter(parameter, is_typed));
        let name = Name { text: selector.as_str(), span };
        self.annotation(signature.returns(), is_typed.then_some(name), "result of");
        // A typed class is warned of every missing annotation already.
        if is_native && !is_typed && signature.returns().is_none() && method.delegates() {
            let warning =
                Finding::warning(format!("the native method `{selector}` has no return type"))
                    .at(span)
                    .with_category(Category::TypeAnnotation)
                    .with_help("write `-> Type` before `=>`; nothing else says what it answers");
            self.report(warning);
        }
        let is_public =
            !signature.modifiers().internal && class.is_some_and(|class| !class.modifiers.internal);
        if is_public && self.view.own_kind() != UnitKind::Tests {
            for written in
                signature.parameters().filter_map(Parameter::annotation).chain(signature.returns())
            {
                self.check_exposure(written, &format!("the public signature of `{selector}`"));
            }
        }
    }

    fn parameter(&mut self, parameter: Parameter<'t>, is_typed: bool) {
        let name = Some(parameter.name()).filter(|name| is_typed && !name.text.is_empty());
        self.annotation(parameter.annotation(), name, "parameter");
        // In a protocol, it stands for the class that uses it.
        if let Some(written) = parameter.annotation()
            && !written.node().ancestors().any(|it| it.kind() == NodeKind::Protocol)
            && written.to_type().name().is_some_and(|class| class.name == "Self")
        {
            let help = "a subclass would narrow it; name the class instead";
            self.error(written.span(), "`Self` cannot be the type of a parameter", help);
        }
    }

    /// `required` is the name to blame when the annotation is missing.
    pub fn annotation(
        &mut self,
        written: Option<TypeExpr<'t>>,
        required: Option<Name<'_>>,
        what: &str,
    ) {
        match (written, required) {
            (Some(written), _) => self.resolve_type(written),
            (None, Some(Name { text, span })) if !self.cut_off.contains(&span.end) => {
                let message =
                    format!("missing type annotation for the {what} `{text}` in a typed class");
                let warning =
                    Finding::warning(message).at(span).with_category(Category::TypeAnnotation);
                self.report(warning.with_help(
                    "write `name :: Type` for a field or parameter, and `-> Type` for a result",
                ));
            }
            (None, _) => {}
        }
    }
}
