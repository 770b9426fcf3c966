//! Core Erlang as text that `erlc` accepts. Source lines appear as comments.

use std::fmt::{Arguments, Write};

use super::{Atom, Callee, Clause, Constant, Core, CoreModule, Var};

/// Keeps the text linear in size however deep the code nests.
const DEEPEST_INDENT: usize = 24;

impl CoreModule {
    pub fn to_text(&self) -> String {
        let mut out = Printer { text: String::new(), depth: 1, line: 0 };
        out.put(format_args!("%% Compiled from {:?}.\nmodule ", self.path));
        out.atom(&Atom::new(&self.name));
        let exported: Vec<_> = self.functions.iter().filter(|function| function.exported).collect();
        out.sequence(" [", &exported, "]\n  attributes []\n", |out, function| {
            out.newline();
            out.function_name(&function.name, function.parameters.len());
        });
        out.depth = 0;
        for function in &self.functions {
            out.newline();
            out.definition(&function.name, &function.parameters, &function.body);
            out.newline();
        }
        out.text + "end\n"
    }
}

struct Printer {
    text: String,
    depth: usize,
    /// The source line last mentioned.
    line: u32,
}

impl Printer {
    fn put(&mut self, text: Arguments) {
        // Writing to a String cannot fail.
        let _ = self.text.write_fmt(text);
    }

    fn newline(&mut self) {
        self.text.truncate(self.text.trim_end_matches(' ').len());
        self.text.push('\n');
        self.text.extend(std::iter::repeat_n("  ", self.depth.min(DEEPEST_INDENT)));
    }

    fn indented(&mut self, print: impl FnOnce(&mut Self)) {
        self.depth += 1;
        self.newline();
        print(self);
        self.depth -= 1;
    }

    fn sequence<T>(
        &mut self,
        open: &str,
        items: &[T],
        close: &str,
        mut item: impl FnMut(&mut Self, &T),
    ) {
        self.text.push_str(open);
        for (index, each) in items.iter().enumerate() {
            if index > 0 {
                self.text.push_str(", ");
            }
            item(self, each);
        }
        self.text.push_str(close);
    }

    fn atom(&mut self, atom: &Atom) {
        self.text.push('\'');
        for character in atom.0.chars() {
            match character {
                '\'' | '\\' => self.text.extend(['\\', character]),
                _ if character.is_ascii_control() => {
                    self.put(format_args!("\\{:03o}", character as u32))
                }
                _ => self.text.push(character),
            }
        }
        self.text.push('\'');
    }

    fn var(&mut self, var: &Var) {
        self.put(format_args!("V{}", var.0));
    }

    fn function_name(&mut self, name: &Atom, arity: usize) {
        self.atom(name);
        self.put(format_args!("/{arity}"));
    }

    fn definition(&mut self, name: &Atom, parameters: &[Var], body: &Core) {
        self.function_name(name, parameters.len());
        self.text.push_str(" = ");
        self.fun(parameters, body);
    }

    fn fun(&mut self, parameters: &[Var], body: &Core) {
        self.sequence("fun (", parameters, ") ->", Self::var);
        self.indented(|out| out.expression(body));
    }

    fn constant(&mut self, constant: &Constant) {
        match constant {
            Constant::Atom(atom) => self.atom(atom),
            Constant::Integer(value) => self.put(format_args!("{value}")),
            Constant::Float(value) => self.put(format_args!("{value:.17e}")),
            Constant::Binary(text) if text.is_empty() => self.text.push_str("#{}#"),
            Constant::Binary(text) => {
                self.text.push_str("#{#<16#");
                text.bytes().for_each(|byte| self.put(format_args!("{byte:02X}")));
                self.put(format_args!(
                    ">({},8,'integer',['unsigned','big'])}}#  % {text:?}",
                    text.len()
                ));
                self.indented(|_| ());
            }
            Constant::List(elements) => self.sequence("[", elements, "]", Self::constant),
            Constant::Tuple(elements) => self.sequence("{", elements, "}", Self::constant),
            Constant::Map(pairs) => self.sequence("~{", pairs, "}~", |out, (key, value)| {
                out.constant(key);
                out.text.push_str(" => ");
                out.constant(value);
            }),
        }
    }

    fn clause(&mut self, clause: &Clause) {
        self.sequence("<", clause.head.pattern.as_slice(), "> when ", Self::expression);
        self.expression(&clause.head.guard());
        self.text.push_str(" ->");
        self.indented(|out| out.expression(&clause.body));
    }

    fn call(&mut self, callee: &Callee, arguments: &[Core]) {
        self.text.push_str(if matches!(callee, Callee::Remote(..)) { "call " } else { "apply " });
        match callee {
            Callee::Remote(module, function) => {
                self.atom(module);
                self.text.push(':');
                self.atom(function);
            }
            Callee::Local(name) => self.function_name(name, arguments.len()),
            Callee::Fun(var) => self.var(var),
        }
        self.sequence("(", arguments, ")", Self::expression);
    }

    fn mention_line(&mut self, expression: &Core) {
        if let Core::Call { line: line @ 1.., .. } = *expression
            && std::mem::replace(&mut self.line, line) != line
        {
            self.put(format_args!("%% Line {line}"));
            self.newline();
        }
    }

    fn expression(&mut self, expression: &Core) {
        match expression {
            Core::Var(var) => self.var(var),
            Core::Constant(constant) => self.constant(constant),
            Core::Values(elements) => self.sequence("<", elements, ">", Self::expression),
            Core::Tuple(elements) => self.sequence("{", elements, "}", Self::expression),
            Core::List(elements, tail) if elements.is_empty() => self.expression(tail),
            Core::List(elements, tail) => {
                self.sequence("[", elements, " | ", Self::expression);
                self.expression(tail);
                self.text.push(']');
            }
            Core::Map(base, pairs) => {
                self.sequence("~{", pairs, "", |out, (key, value)| {
                    out.expression(key);
                    out.text.push_str(" => ");
                    out.expression(value);
                });
                if let Some(base) = base {
                    self.text.push_str(" | ");
                    self.expression(base);
                }
                self.text.push_str("}~");
            }
            Core::MapPattern(pairs) => self.sequence("~{", pairs, "}~", |out, (key, value)| {
                out.constant(key);
                out.text.push_str(" := ");
                out.expression(value);
            }),
            Core::Alias(var, pattern) => {
                self.put(format_args!("V{} = ", var.0));
                self.expression(pattern);
            }
            Core::Call { callee, arguments, .. } => self.call(callee, arguments),
            Core::Fun(parameters, body) => self.fun(parameters, body),
            Core::Let(bindings, body) => {
                for (vars, value) in bindings {
                    self.mention_line(value);
                    self.sequence("let <", vars, "> = ", Self::var);
                    self.expression(value);
                    self.text.push_str(" in");
                    self.newline();
                }
                self.mention_line(body);
                self.expression(body);
            }
            Core::Case(subject, clauses) => {
                self.text.push_str("case ");
                self.expression(subject);
                self.text.push_str(" of");
                clauses.iter().for_each(|clause| self.indented(|out| out.clause(clause)));
                self.newline();
                self.text.push_str("end");
            }
            Core::Letrec { name, parameters, body, entry } => {
                self.text.push_str("letrec ");
                self.definition(name, parameters, body);
                self.newline();
                self.text.push_str("in ");
                self.expression(entry);
            }
        }
    }
}
