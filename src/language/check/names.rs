//! The names that a file declares: each must be the only one of its package.

use crate::language::Diagnostic;
use crate::language::program::{Definition, Lookup, Reach};
use crate::language::source::Source;
use crate::language::syntax::ast::*;

/// Standard classes that came after packages could take their names. A package's own class wins.
const SHADOWABLE: &[&str] = &["Tracing"];

pub fn check(source: &Source, tree: &SourceFile) {
    let classes = tree.class.iter().map(|class| &class.name);
    let others = tree
        .protocols
        .iter()
        .map(|protocol| &protocol.name)
        .chain(tree.aliases.iter().map(|alias| &alias.name));
    classes.for_each(|name| unique(source, name, true));
    others.for_each(|name| unique(source, name, false));
    tree.aliases.iter().for_each(|alias| self::alias(source, alias));
    for (index, extension) in tree.extensions.iter().enumerate() {
        self::extension(source, extension, index);
    }
}

fn unique(source: &Source, name: &Name, is_class: bool) {
    let mut own = 0;
    for (definition, reach) in source.program.definitions(source.unit, &name.value) {
        let is_here = (definition.unit, definition.file) == (source.unit, source.index);
        own += usize::from(is_here);
        let is_reserved = reach == Reach::Stdlib && !SHADOWABLE.contains(&name.value.as_str());
        if is_reserved && is_class && source.program.class_at(definition).is_some() {
            let help = format!(
                "choose another name, such as `My{}`, or subclass or extend the standard one",
                name.value
            );
            source.error(
                name.span,
                format!("`{}` would shadow the standard library's class of that name", name.value),
                help,
            );
        } else if reach == Reach::Own && (!is_here || own > 1) {
            let message = format!(
                "`{}` is also defined in {}",
                name.value,
                source.program.file(definition).path
            );
            return source.error(
                name.span,
                message,
                "the classes, protocols and type aliases of a package need different names",
            );
        }
    }
}

fn alias(source: &Source, alias: &Alias) {
    if !alias.internal {
        leaks(source, &alias.meaning, &format!("the public type alias `{}`", alias.name.value));
    }
    let mut pending = vec![(source.unit, &alias.meaning.value, vec![alias.name.value.as_str()])];
    let mut seen: Vec<Definition> = Vec::new();
    while let Some((unit, meaning, path)) = pending.pop() {
        for name in meaning.names() {
            let Lookup::Found(definition, _) = source.program.lookup(unit, name) else { continue };
            let Some(next) = source.program.alias(definition) else { continue };
            let path = [&path[..], &[next.name.as_str()]].concat();
            if definition.unit == source.unit && next.name == alias.name.value {
                return source.error(
                    alias.name.span,
                    format!("type alias cycle: {}", path.join(" → ")),
                    "an alias cannot mention itself, even indirectly",
                );
            }
            if !seen.contains(&definition) {
                seen.push(definition);
                pending.push((definition.unit, &next.meaning, path));
            }
        }
    }
}

/// Reports this package's internal names in a type that other packages can see.
pub fn leaks(source: &Source, annotation: &Spanned<Type>, place: &str) {
    for name in annotation.value.names() {
        if matches!(source.program.lookup(source.unit, name), Lookup::Found(found, _) if found.unit == source.unit && source.program.is_internal(found))
        {
            let error = Diagnostic::error(
                annotation.span,
                format!("`{name}` is internal, but appears in {place}"),
            );
            source.report(
                error
                    .category("visibility")
                    .help(format!("make `{name}` public, or mark this declaration `internal` too")),
            );
        }
    }
}

fn extension(source: &Source, Extension { target, method }: &Extension, index: usize) {
    let Signature { side, selector, .. } = &method.signature;
    let wanted = source.class(&target.value).map(|class| class.definition);
    for (unit, other) in source.program.visible_units(source.unit) {
        for (position, file) in other.files.iter().enumerate() {
            let is_here = (unit, position) == (source.unit, source.index);
            let mut rivals =
                file.interface.extensions.iter().take(if is_here { index } else { usize::MAX });
            let same_class =
                |name| source.program.class(unit, name).map(|class| class.definition) == wanted;
            if rivals.any(|rival| {
                rival.selector == selector.value
                    && rival.side == *side
                    && rival.target.name == target.value.name
                    && same_class(&rival.target)
            }) {
                let message = format!(
                    "`{} >> {}` is also defined in {} of package `{}`",
                    target.value, selector.value, file.path, other.package
                );
                return source.error(
                    selector.span,
                    message,
                    "rename or remove one of the two extensions",
                );
            }
        }
    }
}
