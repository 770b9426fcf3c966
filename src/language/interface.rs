//! What other files can see of a file. It holds no spans and no bodies, so editing a method's
//! body leaves it unchanged.

use serde::{Deserialize, Serialize};

use super::syntax::ast::{self, Body, ClassName, FieldKind, Modifiers, Side, Type};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Interface {
    pub class: Option<ClassInterface>,
    pub protocols: Vec<String>,
    pub aliases: Vec<AliasInterface>,
    pub extensions: Vec<ExtensionInterface>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ClassInterface {
    pub name: String,
    pub superclass: Option<ClassName>,
    pub is_abstract: bool,
    pub sealed: bool,
    pub internal: bool,
    pub native: Option<String>,
    pub fields: Vec<String>,
    pub class_fields: Vec<String>,
    /// Written methods first, then the generated accessors and constructor.
    pub methods: Vec<MethodInterface>,
    pub class_methods: Vec<MethodInterface>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MethodInterface {
    pub selector: String,
    pub origin: Origin,
    pub sealed: bool,
    pub internal: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Origin {
    Written,
    Primitive,
    /// Generated for the field with this index.
    Getter(usize),
    Setter(usize),
    Constructor,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct AliasInterface {
    pub name: String,
    pub internal: bool,
    pub meaning: Type,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ExtensionInterface {
    pub target: ClassName,
    pub side: Side,
    pub selector: String,
}

impl ExtensionInterface {
    pub fn is_class_side(&self) -> bool {
        self.side == Side::Class
    }
}

/// The interface of `text`, or of as much of it as parses.
pub fn interface(text: &str) -> Interface {
    let (file, _) = super::parser::parse(text);
    Interface {
        class: file.class.as_ref().map(ClassInterface::of),
        protocols: file.protocols.into_iter().map(|protocol| protocol.name.value).collect(),
        aliases: (file.aliases.into_iter())
            .map(|alias| AliasInterface {
                name: alias.name.value,
                internal: alias.internal,
                meaning: alias.meaning.value,
            })
            .collect(),
        extensions: (file.extensions.into_iter())
            .map(|ast::Extension { target, method }| ExtensionInterface {
                target: target.value,
                side: method.signature.side,
                selector: method.signature.selector.value,
            })
            .collect(),
    }
}

/// `withName:` for `name`.
pub fn setter_for(field: &str) -> String {
    let mut letters = field.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    format!("with{}:", first.chain(letters).collect::<String>())
}

impl ClassInterface {
    fn of(class: &ast::Class) -> Self {
        let fields = |class_side: bool| {
            let declared = class
                .fields
                .iter()
                .filter(move |field| (field.kind.value == FieldKind::ClassState) == class_side);
            declared.map(|field| field.name.value.clone()).collect::<Vec<_>>()
        };
        let written = |side: Side| {
            let methods = class.methods.iter().filter(move |method| method.signature.side == side);
            methods.map(|method| {
                let Modifiers { sealed, internal, .. } = method.signature.modifiers;
                let origin = if matches!(method.body, Body::Primitive(_)) {
                    Origin::Primitive
                } else {
                    Origin::Written
                };
                MethodInterface {
                    selector: method.signature.selector.value.clone(),
                    origin,
                    sealed,
                    internal,
                }
            })
        };
        let mut interface = Self {
            name: class.name.value.clone(),
            superclass: class.superclass.as_ref().map(|superclass| superclass.value.clone()),
            is_abstract: class.modifiers.is_abstract,
            sealed: class.modifiers.sealed,
            internal: class.modifiers.internal,
            native: class.native.as_ref().map(|module| module.value.clone()),
            fields: fields(false),
            class_fields: fields(true),
            methods: written(Side::Instance).collect(),
            class_methods: written(Side::Class).collect(),
        };
        if class.fields.iter().any(|field| field.kind.value == FieldKind::Field) {
            for (index, field) in fields(false).into_iter().enumerate() {
                generate(&mut interface.methods, setter_for(&field), Origin::Setter(index));
                generate(&mut interface.methods, field, Origin::Getter(index));
            }
            if interface.fields.len() <= super::limits::PARAMETERS {
                let keywords = interface.fields.iter().map(|field| format!("{field}:")).collect();
                generate(&mut interface.class_methods, keywords, Origin::Constructor);
            }
        }
        interface
    }

    pub fn side(&self, side: Side) -> &[MethodInterface] {
        match side {
            Side::Instance => &self.methods,
            Side::Class => &self.class_methods,
        }
    }
}

/// A written method wins over a generated one.
fn generate(methods: &mut Vec<MethodInterface>, selector: String, origin: Origin) {
    if !methods.iter().any(|method| method.selector == selector) {
        methods.push(MethodInterface { selector, origin, sealed: false, internal: false });
    }
}
