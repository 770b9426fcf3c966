//! Whether a method's types agree with those of the method that it overrides.

use super::Checker;
use crate::diagnostics::Category;
use crate::language::Finding;
use crate::language::index::KnownClass;
use crate::language::syntax::{Side, Signature, TypeExpr};
use crate::language::types::{Bindings, Evidence, Fit, Scope, Ty};

impl<'t> Checker<'t> {
    pub fn override_types(&mut self, signature: Signature<'t>, class: KnownClass<'t>) {
        let (types, side, selector) = (&self.types, signature.side(), signature.selector());
        let written: Vec<_> = signature.parameters().map(|it| it.annotation()).collect();
        if signature.returns().is_none() && written.iter().all(Option::is_none) {
            return;
        }
        let inherited = class.superclass().and_then(|parent| types.member(parent, side, &selector));
        let inherited = inherited.filter(|it| !it.gives_way());
        let Some((inherited, parent)) = inherited.and_then(|it| Some((it.clone(), it.class?)))
        else {
            return;
        };
        let own = types.own_instance(class);
        let arguments = types.arguments_for(&own, parent).unwrap_or_default();
        let bindings = Bindings::of(&parent.header.type_parameters, &arguments, Evidence::Declared);
        let bindings = bindings.with_self(own.clone());
        let compare = |new: Option<TypeExpr<'t>>, old: &Option<Ty<'t>>| {
            let (new, old) = (new?, types.substitute(old.as_ref()?, &bindings));
            let ty = types.replace_self(&types.resolve(&new.to_type(), Scope::of(class)), &own);
            let is_unrelated = types.fit(&ty, &old) == Fit::No && types.fit(&old, &ty) == Fit::No;
            is_unrelated.then_some((new.span(), ty, old))
        };
        // Nobody relies on the answer of a hook, a stub or the library's `show:`, and each class is
        // made in its own way.
        let result =
            inherited.types.result.clone().filter(|it| {
                !(it.is_nil() || *it == Ty::Never || it.is_self() && parent.in_stdlib())
            });
        let parameters = written.into_iter().zip(&inherited.types.parameters);
        let parameters = parameters.filter(|_| side == Side::Instance);
        let found: Vec<_> = (parameters.map(|(new, old)| ("takes", compare(new, old))))
            .chain([("answers", compare(signature.returns(), &result))])
            .filter_map(|(verb, found)| Some((verb, found?)))
            .collect();
        for (verb, (span, new, old)) in found {
            let text = format!(
                "`{selector}` {verb} `{new}`, but in `{}` it {verb} `{old}`",
                parent.name()
            );
            let warning = Finding::warning(text)
                .at(span)
                .with_category(Category::Type)
                .with_declaration(
                    inherited.place(self.view, &inherited.method.declaration),
                    "the overridden method",
                )
                .with_help(format!("keep `{old}`, or give this method another name"));
            self.report(warning);
        }
    }
}
