//! A protocol: what it extends, and the methods that it provides.

use std::collections::HashMap;

use super::{Checker, Owner};
use crate::language::Finding;
use crate::language::index::Role;
use crate::language::syntax::{Method, Protocol, Side, Signature, Word};

/// These change how the runtime treats a class, which a `uses:` line should not hide.
const NEVER_PROVIDED: [&str; 5] =
    ["initialize", "terminate:", "doesNotUnderstand:args:", "supervisionPolicy", "supervisionSpec"];

impl<'t> Checker<'t> {
    pub fn protocol(&mut self, protocol: Protocol<'t>) {
        protocol.name().into_iter().for_each(|name| self.check_unique(name, false));
        for (parent, _) in protocol.extends() {
            if self.resolve(&parent).is_some_and(|it| !matches!(it.role, Role::Protocol(_))) {
                let message = format!("`{}` is not a protocol", parent.name);
                self.error(parent.span, message, "a protocol can only extend other protocols");
            }
        }
        protocol.requires().for_each(|signature| self.requirement(signature));
        let known = protocol.name().and_then(|name| self.view.own_protocol(name.text));
        let key = |it: Signature| ((it.side(), it.selector()), it.selector_span());
        let mut seen: HashMap<_, _> = protocol.requires().map(key).collect();
        for method in protocol.provides() {
            let (name, span) = key(method.signature());
            let twice = Finding::error(format!("`{}` is declared twice in this protocol", name.1));
            if let Some(other) = seen.insert(name, span) {
                let error = twice.at(span).with_label(other, "the other one");
                self.report(error.with_help("remove or rename one of them"));
            }
            self.provision(method);
            self.signature(method, None);
            self.method_body(method, Owner { protocol: known, ..Owner::NONE });
        }
    }

    fn requirement(&mut self, signature: Signature<'t>) {
        let is_capital = |name: &str| name.starts_with(char::is_uppercase);
        if signature.selector().as_str() == Word::Uses.text()
            && signature.parameters().any(|it| is_capital(it.name().text))
        {
            let warning = Finding::warning("this requires a method named `uses:`");
            let help =
                "a protocol cannot use another: write `extending:`, and let classes use both";
            self.report(warning.at(signature.span()).with_help(help));
        }
    }

    fn provision(&mut self, method: Method<'t>) {
        let signature = method.signature();
        let (selector, modifiers) = (signature.selector(), signature.modifiers());
        let without_body = "remove its body to require it, and write it in each class";
        let (message, help) = if signature.side() == Side::Class {
            ("a protocol cannot provide a class method".into(), without_body)
        } else if modifiers.sealed || modifiers.internal {
            ("a protocol's method cannot be `sealed` or `internal`".into(), "remove the modifier")
        } else if NEVER_PROVIDED.contains(&selector.as_str()) {
            (format!("a protocol cannot provide `{selector}`"), without_body)
        } else {
            return;
        };
        self.error(signature.selector_span(), message, help);
    }
}
