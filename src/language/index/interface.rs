//! What other files can see of a file: its declarations, without their bodies.

use std::collections::HashSet;
use std::hash::{Hash, Hasher};

use serde::{Deserialize, Serialize};

use super::evident::evident_result;
use crate::language::syntax::{
    self, ClassName, FieldKind, Modifiers, Name, Selector, Side, Tree, Type, TypeExpr, Word,
};
use crate::language::{Span, limits};

#[derive(Clone, Debug, Default, Hash, Serialize, Deserialize)]
pub struct Interface {
    pub class: Option<ClassInterface>,
    pub protocols: Vec<ProtocolInterface>,
    pub aliases: Vec<AliasInterface>,
    pub extensions: Vec<ExtensionInterface>,
}

/// Where something is declared, and its doc comment.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Declaration {
    /// The place of its name.
    pub span: Span,
    pub doc: Option<String>,
}

/// Neither part changes what another file means, so neither is hashed.
impl Hash for Declaration {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

#[derive(Clone, Debug, Hash, Serialize, Deserialize)]
pub struct ClassInterface {
    pub header: ClassHeader,
    /// Written methods first, then the generated accessors and constructor.
    pub methods: Vec<MethodInterface>,
}

/// All of a class but its methods.
#[derive(Clone, Debug, Hash, Serialize, Deserialize)]
pub struct ClassHeader {
    pub name: String,
    pub modifiers: Modifiers,
    pub type_parameters: Vec<ParameterInterface>,
    pub superclass: Option<ClassName>,
    pub superclass_arguments: Vec<Type>,
    pub native: Option<String>,
    /// `process`, for `handleScope: #process`.
    pub handle_scope: Option<String>,
    pub uses: Vec<UsesInterface>,
    pub fields: Vec<FieldInterface>,
    pub declaration: Declaration,
}

#[derive(Clone, Debug, Hash, Serialize, Deserialize)]
pub struct UsesInterface {
    pub protocol: ClassName,
    pub arguments: Vec<Type>,
    pub excluding: Vec<Selector>,
}

#[derive(Clone, Debug, Hash, Serialize, Deserialize)]
pub struct FieldInterface {
    pub name: String,
    pub kind: FieldKind,
    pub annotation: Option<Type>,
    pub has_default: bool,
    pub is_late: bool,
    pub declaration: Declaration,
}

#[derive(Clone, Debug, Hash, Serialize, Deserialize)]
pub struct MethodInterface {
    pub side: Side,
    pub selector: Selector,
    pub modifiers: Modifiers,
    pub parameters: Vec<ParameterInterface>,
    pub returns: Option<Type>,
    /// What the body plainly answers, if `returns` is missing.
    pub evident_result: Option<Type>,
    pub origin: Origin,
    pub declaration: Declaration,
}

/// A method's parameter with its type, or a type parameter with its bound.
#[derive(Clone, Debug, Hash, Serialize, Deserialize)]
pub struct ParameterInterface {
    pub name: String,
    pub annotation: Option<Type>,
    pub declaration: Declaration,
}

#[derive(Clone, Debug, PartialEq, Hash, Serialize, Deserialize)]
pub enum Origin {
    Written,
    /// Written in a protocol, for the classes that use it.
    Provided,
    Primitive,
    /// Generated for the field of this name.
    Getter(String),
    Setter(String),
    Constructor,
}

#[derive(Clone, Debug, Hash, Serialize, Deserialize)]
pub struct ProtocolInterface {
    pub name: String,
    pub type_parameters: Vec<ParameterInterface>,
    /// Each with its type arguments.
    pub extends: Vec<(ClassName, Vec<Type>)>,
    pub requires: Vec<MethodInterface>,
    pub provides: Vec<MethodInterface>,
    pub declaration: Declaration,
}

#[derive(Clone, Debug, Hash, Serialize, Deserialize)]
pub struct AliasInterface {
    pub name: String,
    pub internal: bool,
    pub meaning: Type,
    pub declaration: Declaration,
}

#[derive(Clone, Debug, Hash, Serialize, Deserialize)]
pub struct ExtensionInterface {
    pub target: ClassName,
    pub method: MethodInterface,
}

impl Interface {
    /// A broken tree gives as much as parsed.
    pub fn of(tree: &Tree) -> Self {
        let extensions = tree.extensions().filter_map(syntax::Extension::parts);
        Self {
            class: tree.classes().next().and_then(ClassInterface::of),
            protocols: tree.protocols().filter_map(ProtocolInterface::of).collect(),
            aliases: tree.aliases().filter_map(AliasInterface::of).collect(),
            extensions: extensions
                .map(|(target, method)| ExtensionInterface {
                    target: target.name,
                    method: MethodInterface::written(method),
                })
                .collect(),
        }
    }

    /// The name of its first declaration, such as `Point` or `String >> shout`.
    pub fn title(&self) -> Option<String> {
        let class = self.class.iter().map(|class| class.header.name.clone());
        let protocols = self.protocols.iter().map(|protocol| protocol.name.clone());
        let aliases = self.aliases.iter().map(|alias| alias.name.clone());
        let extensions = self.extensions.iter().map(|ExtensionInterface { target, method }| {
            let side = if method.side == Side::Class { " class" } else { "" };
            format!("{target}{side} >> {}", method.selector)
        });
        class.chain(protocols).chain(aliases).chain(extensions).next()
    }

    /// Those of its class, its protocols and its extensions.
    fn methods(&self) -> impl Iterator<Item = &MethodInterface> {
        (self.class.iter().flat_map(|class| &class.methods))
            .chain(self.protocols.iter().flat_map(ProtocolInterface::methods))
            .chain(self.extensions.iter().map(|extension| &extension.method))
    }

    pub fn selectors(&self) -> impl Iterator<Item = &Selector> {
        self.methods().map(|method| &method.selector)
    }

    /// The place of every declaration.
    pub(super) fn spans(&self) -> impl Iterator<Item = Span> {
        let headers = self.class.iter().map(|class| &class.header);
        let parameters = (self.methods().flat_map(|method| &method.parameters))
            .chain(headers.clone().flat_map(|header| &header.type_parameters))
            .chain(self.protocols.iter().flat_map(|protocol| &protocol.type_parameters));
        (headers.clone().map(|header| &header.declaration))
            .chain(headers.flat_map(|header| &header.fields).map(|field| &field.declaration))
            .chain(self.methods().map(|method| &method.declaration))
            .chain(parameters.map(|parameter| &parameter.declaration))
            .chain(self.protocols.iter().map(|protocol| &protocol.declaration))
            .chain(self.aliases.iter().map(|alias| &alias.declaration))
            .map(|declaration| declaration.span)
    }
}

impl ClassInterface {
    fn of(class: syntax::Class<'_>) -> Option<Self> {
        let Name { text, span } = class.name()?;
        let header = ClassHeader {
            name: text.into(),
            modifiers: class.modifiers(),
            type_parameters: class.type_parameters().map(ParameterInterface::of).collect(),
            superclass: class.superclass().map(|superclass| superclass.name),
            superclass_arguments: class.superclass_arguments().map(TypeExpr::to_type).collect(),
            native: class.native().map(|module| module.text.into()),
            handle_scope: class.handle_scope(),
            uses: class.uses().filter_map(UsesInterface::of).collect(),
            fields: class.fields().map(FieldInterface::of).collect(),
            declaration: Declaration { span, doc: class.doc() },
        };
        let describe = |method| MethodInterface {
            evident_result: evident_result(method, class),
            ..MethodInterface::written(method)
        };
        let mut methods: Vec<_> = class.methods().map(describe).collect();
        if header.fields.iter().any(|field| field.kind == FieldKind::Field) {
            // A written method wins over a generated one.
            let key = |method: &MethodInterface| (method.side, method.selector.clone());
            let mut taken: HashSet<_> = methods.iter().map(key).collect();
            methods.extend(header.generated_methods().filter(|method| taken.insert(key(method))));
        }
        Some(Self { header, methods })
    }
}

impl ClassHeader {
    /// The fields of its instances, or its class variables. Inherited ones are not among them.
    pub fn own_fields(&self, side: Side) -> impl Iterator<Item = &FieldInterface> + Clone {
        self.fields.iter().filter(move |field| field.kind.side() == side)
    }

    /// A Value's accessors, and its constructor.
    fn generated_methods(&self) -> impl Iterator<Item = MethodInterface> {
        let fields = self.own_fields(Side::Instance);
        let own_type = || Some(Type::Named(ClassName::parse("Self"), Vec::new()));
        let parameter = |field: &FieldInterface| ParameterInterface {
            name: field.name.clone(),
            annotation: field.annotation.clone(),
            declaration: Declaration { span: field.declaration.span, doc: None },
        };
        let accessors = fields.clone().flat_map(move |field| {
            let getter = MethodInterface {
                side: Side::Instance,
                selector: Selector::new(&field.name),
                modifiers: Modifiers::default(),
                parameters: Vec::new(),
                returns: field.annotation.clone(),
                evident_result: None,
                origin: Origin::Getter(field.name.clone()),
                declaration: field.declaration.clone(),
            };
            let setter = MethodInterface {
                selector: Selector::setter_of(&field.name),
                parameters: vec![parameter(field)],
                returns: own_type(),
                origin: Origin::Setter(field.name.clone()),
                ..getter.clone()
            };
            [setter, getter]
        });
        let constructor = MethodInterface {
            side: Side::Class,
            selector: fields.clone().flat_map(|field| [field.name.as_str(), ":"]).collect(),
            modifiers: Modifiers::default(),
            parameters: fields.map(parameter).collect(),
            returns: own_type(),
            evident_result: None,
            origin: Origin::Constructor,
            declaration: Declaration { span: self.declaration.span, doc: None },
        };
        accessors.chain(Some(constructor).filter(|it| it.parameters.len() <= limits::PARAMETERS))
    }
}

impl UsesInterface {
    fn of(uses: syntax::Uses<'_>) -> Option<Self> {
        Some(Self {
            protocol: uses.protocol()?.name,
            arguments: uses.arguments().map(TypeExpr::to_type).collect(),
            excluding: uses.listed(Word::Excluding).map(|(selector, _)| selector).collect(),
        })
    }
}

impl FieldInterface {
    fn of(field: syntax::Field<'_>) -> Self {
        let Name { text, span } = field.name();
        Self {
            name: text.into(),
            kind: field.kind(),
            annotation: field.annotation().map(TypeExpr::to_type),
            has_default: field.default().is_some(),
            is_late: field.is_late(),
            declaration: Declaration { span, doc: field.doc() },
        }
    }
}

impl MethodInterface {
    fn written(method: syntax::Method<'_>) -> Self {
        let origin = method.primitive().map_or(Origin::Written, |_| Origin::Primitive);
        Self { origin, ..Self::of(method.signature()) }
    }

    fn of(signature: syntax::Signature<'_>) -> Self {
        Self {
            side: signature.side(),
            selector: signature.selector(),
            modifiers: signature.modifiers(),
            parameters: signature.parameters().map(ParameterInterface::of).collect(),
            returns: signature.returns().map(TypeExpr::to_type),
            evident_result: None,
            origin: Origin::Written,
            declaration: Declaration { span: signature.selector_span(), doc: signature.doc() },
        }
    }
}

impl ParameterInterface {
    fn of(parameter: syntax::Parameter<'_>) -> Self {
        let annotation = parameter.annotation().map(TypeExpr::to_type);
        let Name { text, span } = parameter.name();
        Self { name: text.into(), annotation, declaration: Declaration { span, doc: None } }
    }
}

impl ProtocolInterface {
    /// Those that a class must have to conform: the required ones, then the provided ones.
    pub fn methods(&self) -> impl Iterator<Item = &MethodInterface> {
        self.requires.iter().chain(&self.provides)
    }

    pub fn provided(&self, selector: &Selector) -> Option<&MethodInterface> {
        self.provides.iter().find(|it| it.side == Side::Instance && it.selector == *selector)
    }

    fn of(protocol: syntax::Protocol<'_>) -> Option<Self> {
        let Name { text, span } = protocol.name()?;
        let provided = |method: syntax::Method<'_>| MethodInterface {
            origin: Origin::Provided,
            ..MethodInterface::of(method.signature())
        };
        let extends = protocol.extends().map(|(parent, arguments)| {
            (parent.name, arguments.into_iter().map(TypeExpr::to_type).collect())
        });
        Some(Self {
            name: text.into(),
            type_parameters: protocol.type_parameters().map(ParameterInterface::of).collect(),
            extends: extends.collect(),
            requires: protocol.requires().map(MethodInterface::of).collect(),
            provides: protocol.provides().map(provided).collect(),
            declaration: Declaration { span, doc: protocol.doc() },
        })
    }
}

impl AliasInterface {
    fn of(alias: syntax::Alias<'_>) -> Option<Self> {
        let Name { text, span } = alias.name()?;
        Some(Self {
            name: text.into(),
            internal: alias.is_internal(),
            meaning: alias.meaning().map_or(Type::Missing, TypeExpr::to_type),
            declaration: Declaration { span, doc: alias.doc() },
        })
    }
}
