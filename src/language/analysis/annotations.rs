//! The names and the type arguments in every annotation of a file.

use super::Checker;
use super::inference::listed;
use crate::diagnostics::Category;
use crate::language::Finding;
use crate::language::index::{FileId, Lookup, ParameterInterface};
use crate::language::syntax::{Extension, Node, NodeKind, Reference, TypeExpr, Uses};
use crate::language::types::{Fit, Scope, Standard, Ty, is_built_in};

impl<'t> Checker<'t> {
    pub fn annotations(&mut self) {
        let mut protocols = self.view.own_file().index.interface().protocols.iter();
        for declaration in self.tree.top_level() {
            let class = match declaration.kind() {
                NodeKind::Class => self.view.own_class(),
                NodeKind::Error => continue,
                _ => Extension::cast(declaration)
                    .and_then(|extension| self.view.class(&extension.parts()?.0.name)),
            };
            let protocol = (declaration.kind() == NodeKind::Protocol).then(|| protocols.next());
            let parameters = class.map(|class| &class.header.type_parameters);
            let parameters = parameters.or(protocol.flatten().map(|it| &it.type_parameters));
            let scope =
                Scope { unit: self.view.id.unit, parameters: parameters.map_or(&[], |it| it) };
            for node in declaration.descendants() {
                match node.kind() {
                    NodeKind::NamedType | NodeKind::MetaclassType => self.type_name(node, scope),
                    NodeKind::TypeArguments => self.type_arguments(node, scope),
                    _ => {}
                }
            }
        }
    }

    fn type_name(&mut self, node: Node<'t>, scope: Scope<'t>) {
        let Some(Reference { name, span }) =
            TypeExpr::cast(node).and_then(|it| it.references().next())
        else {
            return;
        };
        let is_parameter = scope.parameters.iter().any(|it| it.name == name.name);
        if !is_parameter
            && !is_built_in(&name)
            && matches!(self.view.lookup(&name), Lookup::Unknown)
        {
            self.report(self.unknown(&name, "type").at(span));
        }
    }

    fn type_arguments(&mut self, list: Node<'t>, scope: Scope<'t>) {
        let Some(holder) = list.parent() else { return };
        let generic = match TypeExpr::cast(holder) {
            Some(written) => self.types.resolve(&written.to_type(), scope),
            None if holder.kind() == NodeKind::Superclass => {
                self.view.own_class().and_then(|it| it.superclass()).map_or(Ty::UNKNOWN, Ty::bare)
            }
            None => {
                let used = Uses::cast(holder).and_then(Uses::protocol);
                let protocol = used.and_then(|it| self.view.protocol_from(scope.unit, &it.name));
                protocol.map_or(Ty::UNKNOWN, |it| Ty::protocol(it, Vec::new()))
            }
        };
        let (name, file, parameters) = match &generic {
            _ if generic.is(Standard::Block) || generic.is(Standard::Tuple) => return,
            Ty::Instance(class, ..) => (class.name(), class.file, &class.header.type_parameters),
            Ty::Protocol(it, _) => (&*it.interface.name, it.file, &it.interface.type_parameters),
            _ => return,
        };
        let arguments: Vec<_> = list.children().filter_map(TypeExpr::cast).collect();
        if arguments.len() != parameters.len() {
            let names = Vec::from_iter(parameters.iter().map(|it| &*it.name)).join(", ");
            let declared = if names.is_empty() { name.into() } else { format!("{name}({names})") };
            let text = format!(
                "`{name}` takes {} type argument(s), not {}",
                parameters.len(),
                arguments.len()
            );
            let hint = Finding::hint(text).at(list.span()).with_category(Category::TypeAnnotation);
            return self.report(hint.with_help(format!("it is declared as `{declared}`")));
        }
        for (argument, parameter) in arguments.into_iter().zip(parameters) {
            self.bound(argument, scope, parameter, file);
        }
    }

    fn bound(
        &mut self,
        argument: TypeExpr<'t>,
        scope: Scope<'t>,
        parameter: &ParameterInterface,
        file: FileId,
    ) {
        let Ty::Parameter(name, Some(bound)) = self.types.parameter(parameter, file.unit) else {
            return;
        };
        let found = self.types.resolve(&argument.to_type(), scope);
        if self.types.fit(&found, &bound) != Fit::No {
            return;
        }
        let help = match &*bound {
            Ty::Protocol(protocol, _) if found.members().len() == 1 => {
                let lacking =
                    self.types.lacks(&found, *protocol).into_iter().map(|it| &it.selector);
                format!("`{found}` lacks {}", listed(lacking, "and"))
            }
            _ => format!("use a type that is a `{bound}`"),
        };
        let warning = Finding::warning(format!(
            "the type parameter `{name}` must be `{bound}`, but this is `{found}`"
        ))
        .at(argument.span())
        .with_category(Category::Type)
        .with_declaration(self.view.place_in(file, &parameter.declaration), "declared here");
        self.report(warning.with_help(help));
    }
}
