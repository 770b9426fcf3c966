//! The type that inference gives each expression of a file.

use crate::language::analysis::Analysis;
use crate::language::index::View;
use crate::language::syntax::{Class, Extension, Node, Tree};
use crate::language::types::Ty;
use crate::language::{FileId, Options, Program, Span};

/// The expressions in a class, or in the extensions of one.
pub struct ClassTypes {
    pub class: String,
    /// Each before those inside it.
    pub expressions: Vec<(Span, ExpressionType)>,
}

pub enum ExpressionType {
    /// As an annotation would spell it.
    Known(String),
    /// Why it is not known.
    Dynamic(&'static str),
}

impl Program {
    /// `text` must be the one that the file's index was made from.
    pub fn expression_types(&self, file: FileId, text: &str) -> Vec<ClassTypes> {
        let view = View::new(self, file);
        let tree = Tree::parse(text).in_edition(view.edition());
        let inferred = Analysis::of_file(&view, &tree, Options::default()).inferred;
        let describe = |node: Node| match inferred.of_node(node)? {
            Ty::Dynamic(reason) => Some((node.span(), ExpressionType::Dynamic(reason.text()))),
            known => Some((node.span(), ExpressionType::Known(known.to_string()))),
        };
        let mut all: Vec<ClassTypes> = Vec::new();
        for declaration in tree.top_level() {
            let Some(class) = class_name(declaration) else { continue };
            let expressions = declaration.descendants().filter_map(describe);
            match all.iter_mut().find(|it| it.class == class) {
                Some(earlier) => earlier.expressions.extend(expressions),
                None => all.push(ClassTypes { class, expressions: expressions.collect() }),
            }
        }
        all
    }
}

fn class_name(declaration: Node<'_>) -> Option<String> {
    match Class::cast(declaration) {
        Some(class) => Some(class.name()?.text.into()),
        None => Some(Extension::cast(declaration)?.parts()?.0.name.name),
    }
}
