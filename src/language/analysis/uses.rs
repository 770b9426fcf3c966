//! A class's `uses:` lines: what each protocol needs of the class, and what its methods replace.

use super::Checker;
use super::inference::listed;
use crate::diagnostics::Category;
use crate::language::index::{KnownClass, Lookup, MethodInterface, UsedProtocol};
use crate::language::syntax::{
    Class, Node, NodeKind, Reference, Selector, Side, Special, Token, Uses, Word,
};
use crate::language::types::{Member, Standard};
use crate::language::{Finding, Span};

/// One line that is being checked.
#[derive(Clone, Copy)]
struct Line<'t> {
    class: KnownClass<'t>,
    used: UsedProtocol<'t>,
    written: Uses<'t>,
    /// The protocol's name, and its place.
    name: &'t str,
    span: Span,
}

impl<'t> Checker<'t> {
    pub fn uses_lines(&mut self, class: Class<'t>, known: KnownClass<'t>) {
        let named = class.uses().filter_map(|written| Some((written, written.protocol()?)));
        let mut earlier: Vec<Line<'t>> = Vec::new();
        for ((written, reference), line) in named.zip(&known.header.uses) {
            written.arguments().for_each(|argument| self.resolve_type(argument));
            let (Reference { name, span }, view) = (&reference, self.view);
            if matches!(view.lookup(name), Lookup::Unknown) {
                let Finding { message, help, .. } = self.unknown(name, "protocol");
                self.error(*span, message, help.unwrap_or_default());
                continue;
            }
            let Some(definition) = self.resolve(&reference) else { continue };
            let Some(protocol) = view.protocol(definition) else {
                let help = "`uses:` takes a protocol; to get a class's methods, subclass it";
                self.error(*span, format!("`{name}` is not a protocol"), help);
                continue;
            };
            if let Some(first) = earlier.iter().find(|it| it.used.protocol == protocol) {
                let error = Finding::error(format!("`{name}` is used twice")).at(*span);
                let error = error.with_label(first.span, "first used here");
                self.report(error.with_help("remove one of the lines"));
                continue;
            }
            let (used, name) = (UsedProtocol { protocol, line }, &*protocol.interface.name);
            let line = Line { class: known, used, written, name, span: *span };
            self.requirements(line);
            self.exclusions(line);
            self.provisions(line);
            earlier.push(line);
        }
        self.misplaced_uses(class);
    }

    /// What a protocol inherits through `extending:` comes with no bodies, so all of it is required.
    fn requirements(&mut self, Line { class, used, name, span, .. }: Line<'t>) {
        let (own, lineage) = (used.protocol.interface, used.protocol.lineage());
        let inherited = lineage.iter().skip(1).flat_map(|parent| parent.interface.methods());
        let missing = own.requires.iter().chain(inherited);
        let missing = missing.filter(|it| !class.may_understand(it.side, &it.selector));
        let missing = Vec::from_iter(missing.map(|it| match it.side {
            Side::Class => format!("class {}", it.selector),
            Side::Instance => it.selector.to_string(),
        }));
        if !missing.is_empty() {
            let missing = listed(&missing, "and");
            let message =
                format!("`{}` uses `{name}`, but lacks the required {missing}", class.name());
            let place = self.view.place_of(used.protocol.definition());
            let error = Finding::error(message).at(span).with_declaration(place, "the protocol");
            self.report(error.with_help(format!("define {missing} in `{}`", class.name())));
        } else if own.provides.is_empty() {
            let hint = Finding::hint(format!("`{name}` provides no methods")).at(span);
            let help = "this line only checks its requirements; a class conforms without it";
            self.report(hint.with_category(Category::Unused).with_help(help));
        }
    }

    fn exclusions(&mut self, Line { class, used, written, name, .. }: Line<'t>) {
        let protocol = used.protocol.interface;
        for (selector, span) in written.listed(Word::Excluding) {
            if protocol.provided(&selector).is_none() {
                let error = Finding::error(format!("`{name}` does not provide `{selector}`"));
                let provided = protocol.provides.iter().map(|it| it.selector.as_str());
                let error = error.at(span).with_help("remove it from the list");
                self.report(error.suggesting(selector.as_str(), provided));
            } else if !class.may_understand(Side::Instance, &selector) {
                let text = format!(
                    "without `{selector}`, `{}` does not conform to `{name}`",
                    class.name()
                );
                let warning = Finding::warning(text).at(span).with_category(Category::Type);
                self.report(warning.with_help("define it in the class, or do not exclude it"));
            }
        }
    }

    fn provisions(&mut self, line: Line<'t>) {
        let Line { class, used, written, name, span } = line;
        let mut unneeded = Vec::from_iter(written.listed(Word::Overriding));
        let acknowledged = Vec::from_iter(unneeded.iter().map(|(selector, _)| selector.clone()));
        for method in
            used.protocol.interface.provides.iter().filter_map(|it| used.offers(&it.selector))
        {
            let selector = &method.selector;
            let Some((first, _)) = class.provided(selector) else { continue };
            if first.protocol != used.protocol {
                let other = &first.protocol.interface.name;
                let help = format!(
                    "define it in `{}`, or add `excluding: #(#{selector})` to one of the lines",
                    class.name()
                );
                self.error(span, format!("both `{other}` and `{name}` provide `{selector}`"), help);
            } else if let Some(parent) = class.superclass()
                && let Some(inherited) = self.types.member(parent, Side::Instance, selector)
            {
                unneeded.retain(|(listed, _)| listed != selector);
                self.replacement(line, method, &inherited, &acknowledged);
            }
        }
        for (selector, span) in unneeded.into_iter().filter(|_| class.is_complete()) {
            let text = format!("`{name}` replaces no inherited `{selector}` here");
            let warning = Finding::warning(text).at(span).with_category(Category::Lint);
            self.report(warning.with_help("remove it from the list"));
        }
    }

    fn replacement(
        &mut self,
        line: Line<'t>,
        method: &MethodInterface,
        inherited: &Member<'t>,
        acknowledged: &[Selector],
    ) {
        let (selector, name) = (&method.selector, line.name);
        let owner = inherited.class.map_or("", KnownClass::name);
        let is_default_text = (selector.is(Special::PrintString)
            || selector.is(Special::DisplayString))
            && (inherited.is_of(Standard::Object) || inherited.is_of(Standard::Value));
        let keep = format!("`excluding: #(#{selector})` to keep that one");
        let (message, help) = if inherited.method.modifiers.sealed {
            (
                format!("`{name}` provides `{selector}`, which is sealed in `{owner}`"),
                format!("add {keep}"),
            )
        } else if is_default_text
            || acknowledged.contains(selector)
            || std::ptr::eq(inherited.method, method)
        {
            return;
        } else {
            (
                format!("`{name}` would replace the `{selector}` that is inherited from `{owner}`"),
                format!("add `overriding: #(#{selector})` to replace it, or {keep}"),
            )
        };
        let place = inherited.place(self.view, &inherited.method.declaration);
        let error = Finding::error(message).at(line.span).with_help(help);
        self.report(error.with_declaration(place, "the inherited method"));
    }

    /// After a default or a method, such a line goes on with the expression above it.
    fn misplaced_uses(&mut self, class: Class<'t>) {
        let text = self.tree.text();
        if !text.contains(Word::Uses.text()) {
            return;
        }
        let column =
            |span: Span| text[..span.range().start].bytes().rev().position(|it| it == b'\n');
        for member in class.node().children() {
            let messages = member.descendants().filter(|node| node.kind() == NodeKind::Message);
            let keywords =
                messages.flat_map(Node::tokens).filter(|it| it.text() == Word::Uses.text());
            for span in keywords.map(Token::span).filter(|it| column(*it) <= column(member.span()))
            {
                let warning =
                    Finding::warning("this `uses:` is a message to the expression above it");
                let help = "to use a protocol, move the line before the fields and methods";
                self.report(warning.at(span).with_category(Category::Dnu).with_help(help));
            }
        }
    }
}
