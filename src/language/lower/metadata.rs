//! What a module tells the runtime about itself: `'$meta'/0` and `'$docs'/0`.

use super::{Module, extension_name, implementation};
use crate::language::core::Core;
use crate::language::hierarchy::KnownClass;
use crate::language::program::Role;
use crate::language::syntax::ast::*;

fn arity(selector: &str) -> usize {
    let is_operator = !selector.starts_with(|first: char| first.is_alphabetic() || first == '_');
    selector.matches(':').count() * usize::from(!is_operator) + usize::from(is_operator) + 1
}

fn atoms<'a>(names: impl IntoIterator<Item = &'a String>) -> Core {
    Core::list(names.into_iter().map(|name| Core::atom(name)))
}

fn side_name(side: Side) -> Core {
    Core::atom(if side == Side::Class { "class" } else { "instance" })
}

fn method_key(signature: &Signature) -> Core {
    Core::tuple(vec![side_name(signature.side), Core::atom(&signature.selector.value)])
}

impl Module<'_> {
    pub fn metadata(&mut self, tree: &SourceFile) {
        let mut entries = vec![
            ("package", Core::atom(self.source.package())),
            (
                "protocols",
                Core::list(tree.protocols.iter().map(|protocol| self.protocol(protocol))),
            ),
            (
                "extensions",
                Core::list(tree.extensions.iter().map(|extension| self.extension(extension))),
            ),
        ];
        if let Some((class, known)) = tree.class.as_ref().zip(self.source.own_class()) {
            entries.extend(self.class_entries(class, known));
            let describe = vec![super::class_object(known)];
            let description = Core::remote("beamtalk_description", "of_class", describe, 0);
            self.export("__beamtalk_meta", Vec::new(), description);
            let methods = (class.methods.iter())
                .map(|Method { signature, .. }| (method_key(signature), &signature.doc));
            let docs = std::iter::once((Core::atom("class"), &class.doc)).chain(methods);
            self.export(
                "$docs",
                Vec::new(),
                Core::list(docs.filter_map(|(key, doc)| {
                    Some(Core::tuple(vec![key, Core::binary(doc.as_ref()?)]))
                })),
            );
        }
        self.export("$meta", Vec::new(), Core::record(entries));
    }

    /// `{Name, Module}`, where the module is `nil` for a class that is only known by name.
    fn reference(&self, name: &ClassName) -> Core {
        Core::tuple(vec![
            Core::atom(&name.name),
            Core::atom(self.source.class(name).map_or("nil", KnownClass::module)),
        ])
    }

    fn class_entries(&self, class: &Class, known: KnownClass) -> Vec<(&'static str, Core)> {
        let methods = |side| {
            Core::list(known.interface.side(side).iter().map(|method| {
                let (module, function) = implementation(known, side, method);
                Core::tuple(vec![
                    Core::atom(&method.selector),
                    Core::atom(module),
                    Core::atom(&function),
                    arity(&method.selector).into(),
                ])
            }))
        };
        let field_types = class.fields.iter().filter_map(|field| {
            let annotation = field.annotation.as_ref()?.value.to_string();
            Some(Core::tuple(vec![Core::atom(&field.name.value), Core::binary(&annotation)]))
        });
        let required = class.fields.iter().filter(|field| self.must_be_assigned(field));
        let internal_methods = (class.methods.iter().map(|method| &method.signature))
            .filter(|signature| signature.modifiers.internal)
            .map(method_key);
        vec![
            ("name", Core::atom(known.name())),
            ("class", super::class_object(known)),
            (
                "superclass",
                class
                    .superclass
                    .as_ref()
                    .map_or_else(Core::nil, |superclass| self.reference(&superclass.value)),
            ),
            ("abstract", known.interface.is_abstract.into()),
            ("sealed", known.interface.sealed.into()),
            ("internal", known.interface.internal.into()),
            ("internal_methods", Core::list(internal_methods)),
            ("field_types", Core::list(field_types)),
            ("collides", known.collides().into()),
            ("native", Core::atom(known.interface.native.as_deref().unwrap_or("nil"))),
            (
                "source",
                if known.in_stdlib() {
                    Core::nil()
                } else {
                    Core::binary(&self.source.file().path)
                },
            ),
            ("fields", atoms(&known.interface.fields)),
            ("class_fields", atoms(&known.interface.class_fields)),
            ("required", atoms(required.map(|field| &field.name.value))),
            ("methods", methods(Side::Instance)),
            ("class_methods", methods(Side::Class)),
        ]
    }

    /// An actor's field that has no default, and a type that does not admit `nil`.
    fn must_be_assigned(&self, field: &Field) -> bool {
        let admits_nil = |member: &Type| match member {
            Type::Named(name, _) => {
                ["nil", "Nil", "UndefinedObject", "Dynamic"].contains(&name.name.as_str())
            }
            _ => false,
        };
        field.kind.value == FieldKind::State
            && field.default.is_none()
            && field.annotation.as_ref().is_some_and(|annotation| {
                !self.source.alternatives(&annotation.value).into_iter().any(admits_nil)
            })
    }

    fn protocol(&self, protocol: &Protocol) -> Core {
        let selectors = |side| {
            atoms(
                protocol
                    .requires
                    .iter()
                    .filter(|required| required.side == side)
                    .map(|required| &required.selector.value),
            )
        };
        for parent in &protocol.extends {
            if self
                .source
                .resolve(&parent.value, parent.span)
                .is_some_and(|found| found.role != Role::Protocol)
            {
                self.source.error(
                    parent.span,
                    format!("`{}` is not a protocol", parent.value),
                    "a protocol can only extend other protocols",
                );
            }
        }
        Core::record([
            ("name", Core::atom(&protocol.name.value)),
            ("extends", atoms(protocol.extends.iter().map(|parent| &parent.value.name))),
            ("methods", selectors(Side::Instance)),
            ("class_methods", selectors(Side::Class)),
        ])
    }

    fn extension(&self, extension: &Extension) -> Core {
        let Signature { side, selector, parameters, .. } = &extension.method.signature;
        let method = [&selector.value, &self.source.file().module, &extension_name(extension)]
            .map(|name| Core::atom(name));
        let method =
            Core::tuple(method.into_iter().chain([(parameters.len() + 1).into()]).collect());
        Core::tuple(vec![self.reference(&extension.target.value), side_name(*side), method])
    }
}
