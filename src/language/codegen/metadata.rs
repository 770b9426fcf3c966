//! What a module tells the runtime about itself: `'$meta'/0` and `'$docs'/0`.

use super::core::Core;
use super::{Module, extension_name, implementation};
use crate::language::index::KnownClass;
use crate::language::syntax::{
    Class, ClassName, Edition, Extension, Field, FieldKind, Method, Protocol, Reference, Side,
    Signature, Tree,
};

fn atoms<'a>(names: impl IntoIterator<Item = &'a str>) -> Core {
    Core::list(names.into_iter().map(Core::atom))
}

fn side_name(side: Side) -> Core {
    Core::atom(if side == Side::Class { "class" } else { "instance" })
}

fn method_key(signature: Signature<'_>) -> Core {
    Core::tuple(vec![side_name(signature.side()), Core::from(&signature.selector())])
}

fn protocol(protocol: Protocol<'_>) -> Core {
    let selectors = |side| {
        let required = protocol.requires().filter(|required| required.side() == side);
        Core::list(required.map(|required| Core::from(&required.selector())))
    };
    let provided = protocol.provides().map(Method::signature).map(|signature| {
        let doc = signature.doc().map_or_else(Core::nil, |doc| Core::binary(&doc));
        Core::tuple(vec![Core::from(&signature.selector()), doc])
    });
    Core::record([
        ("name", Core::atom(protocol.name().map_or("", |name| name.text))),
        (
            "extends",
            Core::list(protocol.extends().map(|(parent, _)| Core::atom(&parent.name.name))),
        ),
        ("methods", selectors(Side::Instance)),
        ("class_methods", selectors(Side::Class)),
        ("provided", Core::list(provided)),
    ])
}

impl Module<'_> {
    pub fn metadata(&mut self, tree: &Tree) {
        let extensions = tree.extensions().filter_map(Extension::parts);
        let mut entries = vec![
            ("package", Core::atom(self.view.own_package())),
            ("protocols", Core::list(tree.protocols().map(protocol))),
            ("extensions", Core::list(extensions.map(|(target, it)| self.extension(&target, it)))),
        ];
        if tree.edition() != Edition::Original {
            entries.push(("edition", Core::binary(tree.edition().text())));
        }
        if let Some((class, known)) = tree.classes().next().zip(self.view.own_class()) {
            entries.extend(self.class_entries(class, known));
            let describe = vec![super::class_object(known)];
            let description = Core::remote("beamtalk_description", "of_class", describe, 0);
            self.export("__beamtalk_meta", Vec::new(), description);
            let methods =
                class.methods().map(Method::signature).map(|it| (method_key(it), it.doc()));
            let docs = std::iter::once((Core::atom("class"), class.doc())).chain(methods);
            self.export(
                "$docs",
                Vec::new(),
                Core::list(
                    docs.filter_map(|(key, doc)| Some(Core::tuple(vec![key, Core::binary(&doc?)]))),
                ),
            );
        }
        self.export("$meta", Vec::new(), Core::record(entries));
    }

    /// `{Name, Module}`, where the module is `nil` for a class that is only known by name.
    fn reference(&self, name: &ClassName) -> Core {
        Core::tuple(vec![
            Core::atom(&name.name),
            Core::atom(self.view.class(name).map_or("nil", KnownClass::module)),
        ])
    }

    fn class_entries(&self, class: Class<'_>, known: KnownClass) -> Vec<(&'static str, Core)> {
        let methods = |side| {
            Core::list(known.own_methods(side).map(|method| {
                let (module, function) = implementation(known, method);
                Core::tuple(vec![
                    Core::from(&method.selector),
                    Core::atom(module),
                    Core::atom(&function),
                    (method.selector.arity() + 1).into(),
                ])
            }))
        };
        let fields = |side| atoms(known.header.own_fields(side).map(|field| field.name.as_str()));
        let field_types = known.header.fields.iter().filter_map(|field| {
            let annotation = field.annotation.as_ref()?.to_string();
            Some(Core::tuple(vec![Core::atom(&field.name), Core::binary(&annotation)]))
        });
        let provided = known.provided_methods().map(|(used, method)| {
            let place = Core::tuple(
                [used.protocol.module(), &used.protocol.interface.name].map(Core::atom).into(),
            );
            Core::tuple(vec![Core::from(&method.selector), place])
        });
        let required = class.fields().filter(|field| self.must_be_assigned(*field));
        let internal_methods = class
            .methods()
            .map(Method::signature)
            .filter(|it| it.modifiers().internal)
            .map(method_key);
        vec![
            ("name", Core::atom(known.name())),
            ("class", super::class_object(known)),
            (
                "superclass",
                known
                    .header
                    .superclass
                    .as_ref()
                    .map_or_else(Core::nil, |name| self.reference(name)),
            ),
            ("abstract", known.header.modifiers.is_abstract.into()),
            ("sealed", known.header.modifiers.sealed.into()),
            ("internal", known.header.modifiers.internal.into()),
            ("internal_methods", Core::list(internal_methods)),
            ("field_types", Core::list(field_types)),
            ("collides", known.collides().into()),
            ("native", Core::atom(known.header.native.as_deref().unwrap_or("nil"))),
            (
                "source",
                if known.in_stdlib() {
                    Core::nil()
                } else {
                    Core::binary(&self.view.own_file().path)
                },
            ),
            ("fields", fields(Side::Instance)),
            ("class_fields", fields(Side::Class)),
            ("late", atoms(class.fields().filter(|it| it.is_late()).map(|it| it.name().text))),
            ("required", atoms(required.map(|field| field.name().text))),
            ("provided", Core::list(provided)),
            ("methods", methods(Side::Instance)),
            ("class_methods", methods(Side::Class)),
        ]
    }

    /// An actor's field that is not `late`, and has no default and a type that does not admit `nil`.
    fn must_be_assigned(&self, field: Field<'_>) -> bool {
        field.kind() == FieldKind::State
            && field.default().is_none()
            && !field.is_late()
            && field.annotation().is_some_and(|written| !self.view.admits_nil(&written.to_type()))
    }

    fn extension(&self, target: &Reference, method: Method<'_>) -> Core {
        let (signature, selector) = (method.signature(), method.signature().selector());
        let method = Core::tuple(vec![
            Core::from(&selector),
            Core::atom(&self.view.own_file().module),
            Core::atom(&extension_name(&target.name, signature)),
            (selector.arity() + 1).into(),
        ]);
        Core::tuple(vec![self.reference(&target.name), side_name(signature.side()), method])
    }
}
