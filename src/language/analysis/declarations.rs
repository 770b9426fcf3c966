//! The top level of a file. Each name that it declares must be the only one of its package.

use super::{Checker, Owner};
use crate::diagnostics::Category;
use crate::language::Finding;
use crate::language::index::{ClassKind, Definition, Lookup, Reach, Role};
use crate::language::syntax::{Alias, Extension, Method, Name, Reference, Signature, TypeExpr};

impl<'t> Checker<'t> {
    pub fn declarations(&mut self) {
        let (tree, mut classes) = (self.tree, self.tree.classes());
        let first = classes.next();
        let mut unowned: Vec<_> = tree.stray_methods().collect();
        match first.zip(self.view.own_class()) {
            Some((class, known)) => self.class(class, known),
            None => unowned.extend(first.iter().flat_map(|class| class.methods())),
        }
        for class in classes {
            if let Some((first, name)) = first.and_then(|first| first.name()).zip(class.name()) {
                let message =
                    format!("a file holds one class, and this one already holds `{}`", first.text);
                let help = format!("move `{0}` to a file of its own, such as {0}.bt", name.text);
                let error = Finding::error(message).at(name.span).with_help(help);
                self.report(error.with_label(first.span, "the file's class"));
            }
            unowned.extend(class.methods());
        }
        // Their class is not in the index. An actor's methods are allowed the most.
        let owner = Owner { kind: ClassKind::Actor, ..Owner::NONE };
        unowned.into_iter().for_each(|method| self.method_body(method, owner));
        tree.protocols().for_each(|protocol| self.protocol(protocol));
        tree.aliases().for_each(|alias| self.alias(alias));
        for (target, method) in tree.extensions().filter_map(Extension::parts) {
            self.extension(&target, method);
        }
    }

    pub fn check_unique(&mut self, name: Name<'_>, is_class: bool) {
        let (view, Name { text, span }) = (self.view, name);
        for (definition, reach) in view.definitions(view.id.unit, text) {
            if reach == Reach::Stdlib && is_class && definition.role == Role::Class {
                let message = format!("`{text}` shadows the standard library's class of that name");
                let warning =
                    Finding::warning(message).at(span).with_category(Category::ShadowedClass);
                self.report(warning.with_help(format!(
                    "in this package, write `stdlib@{text}` for the standard one, or choose another name"
                )));
            } else if reach == Reach::Direct && is_class && definition.role == Role::Class {
                self.shadowed_dependency(name, definition);
            } else if reach == Reach::Own && view.place_of(definition) != Some(span.into()) {
                let message = format!("`{text}` is also defined in {}", view.path(definition.file));
                let error = Finding::error(message).at(span).with_help(
                    "the classes, protocols and type aliases of a package need different names",
                );
                return self.report(
                    error.with_declaration(view.place_of(definition), "the other definition"),
                );
            }
        }
    }

    fn shadowed_dependency(&mut self, Name { text, span }: Name<'_>, hidden: Definition) {
        if self.view.is_internal(hidden) {
            return;
        }
        let package = self.view.package(hidden.file.unit);
        self.report(
            Finding::hint(format!(
                "`{text}` shadows the class of that name in package `{package}`"
            ))
            .at(span)
            .with_category(Category::ShadowedClass)
            .with_help(format!("rename this one, or write `{package}@{text}` to mean the other")),
        );
    }

    pub fn empty_body(&mut self, signature: Signature<'t>) {
        self.report(
            Finding::error(format!("`{}` has an empty body", signature.selector()))
                .at(signature.selector_span())
                .with_category(Category::EmptyBody)
                .with_help(
                    "write `self subclassResponsibility` for an abstract method, or \
                     `self notImplemented` for a stub",
                ),
        );
    }

    fn alias(&mut self, alias: Alias<'t>) {
        let Some((name, meaning)) = alias.name().zip(alias.meaning()) else { return };
        self.check_unique(name, false);
        if name.text.chars().count() == 1 {
            let message = "single letters are reserved for type parameters";
            self.error(name.span, message, "give the alias a longer name");
        }
        if !alias.is_internal() {
            self.check_exposure(meaning, &format!("the public type alias `{}`", name.text));
        }
        if let Some(cycle) = self.alias_cycle(name.text, meaning) {
            let help = "an alias cannot mention itself, even indirectly";
            self.error(name.span, format!("type alias cycle: {cycle}"), help);
        }
    }

    /// The aliases by which `meaning` leads back to `alias`.
    fn alias_cycle(&self, alias: &str, meaning: TypeExpr<'_>) -> Option<String> {
        let (view, meaning) = (self.view, meaning.to_type());
        let mut pending = vec![(view.id.unit, &meaning, vec![alias])];
        let mut seen: Vec<Definition> = Vec::new();
        while let Some((unit, meaning, path)) = pending.pop() {
            for name in meaning.names() {
                let Lookup::Found(definition, _) = view.lookup_from(unit, name) else { continue };
                let Some(next) = view.alias(definition) else { continue };
                let path = [&path[..], &[next.name.as_str()]].concat();
                if definition.file.unit == view.id.unit && next.name == alias {
                    return Some(path.join(" → "));
                }
                if !seen.contains(&definition) {
                    seen.push(definition);
                    pending.push((definition.file.unit, &next.meaning, path));
                }
            }
        }
        None
    }

    fn extension(&mut self, target: &Reference, method: Method<'t>) {
        let (view, signature) = (self.view, method.signature());
        let (side, selector, span) =
            (signature.side(), signature.selector(), signature.selector_span());
        self.resolve(target);
        let class = view.class(&target.name);
        self.signature(method, None);
        self.method_body(method, Owner::of_extension(class, side));
        let rival = view.extensions(&selector).into_iter().find(|(file, rival)| {
            (*file != view.id || rival.method.declaration.span.start < span.start)
                && rival.method.side == side
                && rival.target.name == target.name.name
                && view.class_from(file.unit, &rival.target) == class
        });
        if let Some((file, rival)) = rival {
            let (path, package) = (view.path(file), view.package(file.unit));
            let message = format!(
                "`{} >> {selector}` is also defined in {path} of package `{package}`",
                target.name
            );
            let error = Finding::error(message).at(span).with_category(Category::ExtensionConflict);
            let error = error.with_declaration(
                view.place_in(file, &rival.method.declaration),
                "the other definition",
            );
            self.report(error.with_help("rename or remove one of the two extensions"));
        } else if let Some(class) = class
            && let Some(own) = class.own_method(side, &selector)
        {
            let message =
                format!("this extension replaces the `{selector}` of `{}` itself", class.name());
            let hint = Finding::hint(message).at(span).with_category(Category::ExtensionConflict);
            let hint = hint.with_declaration(class.place_of(own), "the class's own");
            self.report(hint.with_help("give it another name, or every sender gets this one"));
        }
    }
}
