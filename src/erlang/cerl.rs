//! Core Erlang as the `cerl` records that `compile:forms/2` takes, so that the VM has nothing to parse.

use super::Term;
use super::external::Encoder;
use crate::language::core::{Atom, Callee, Clause, Constant, Core, CoreModule, Function, Var};

/// `{thorough | quick, #c_module{}}`, in the external term format.
pub fn encode_core(module: &CoreModule) -> Vec<u8> {
    let mut file = Encoder { bytes: Vec::new() };
    file.term(&Term::pair("file", Term::string(&module.path)));
    let mut records = Records { out: Encoder::new(), file: file.bytes };
    records.out.tuple_header(2);
    records.out.atom(if module.repeats { "thorough" } else { "quick" });
    records.node("c_module", 4);
    records.atom_literal(&module.name);
    let exported: Vec<_> = module.functions.iter().filter(|function| function.exported).collect();
    records.list(&exported, |out, it| out.function_name(&it.name, it.parameters.len()));
    records.out.list_end();
    records.list(&module.functions, Records::function);
    records.out.bytes
}

struct Records {
    out: Encoder,
    /// The encoded `{file, Path}` annotation.
    file: Vec<u8>,
}

impl Records {
    fn list<T>(&mut self, items: &[T], mut item: impl FnMut(&mut Self, &T)) {
        self.out.list_header(items.len());
        items.iter().for_each(|each| item(self, each));
        self.out.list_end();
    }

    fn constant(&mut self, constant: &Constant) {
        match constant {
            Constant::Atom(atom) => self.out.atom(atom.as_str()),
            Constant::Integer(value) => self.out.big_integer(value),
            Constant::Float(value) => self.out.float(*value),
            Constant::Binary(text) => self.out.binary(text.as_bytes()),
            Constant::List(elements) => self.list(elements, Self::constant),
            Constant::Tuple(elements) => {
                self.out.tuple_header(elements.len());
                elements.iter().for_each(|element| self.constant(element));
            }
            Constant::Map(pairs) => {
                self.out.map_header(pairs.len());
                for (key, value) in pairs {
                    self.constant(key);
                    self.constant(value);
                }
            }
        }
    }

    /// Starts a record that has `fields` fields after its annotations.
    fn node(&mut self, record: &str, fields: usize) {
        self.node_at(record, fields, 0);
    }

    fn node_at(&mut self, record: &str, fields: usize, line: u32) {
        self.out.tuple_header(fields + 2);
        self.out.atom(record);
        if line > 0 {
            self.out.list_header(2);
            self.out.integer(line.into());
            self.out.bytes.extend(&self.file);
        }
        self.out.list_end();
    }

    fn atom_literal(&mut self, name: &str) {
        self.node("c_literal", 1);
        self.out.atom(name);
    }

    fn literal(&mut self, constant: &Constant) {
        self.node("c_literal", 1);
        self.constant(constant);
    }

    fn var(&mut self, var: &Var) {
        self.node("c_var", 1);
        self.out.integer(var.0.into());
    }

    fn function_name(&mut self, name: &Atom, arity: usize) {
        self.node("c_var", 1);
        self.out.tuple_header(2);
        self.out.atom(name.as_str());
        self.out.integer(arity as i64);
    }

    fn function(&mut self, function: &Function) {
        self.definition(&function.name, &function.parameters, &function.body, function.line);
    }

    fn definition(&mut self, name: &Atom, parameters: &[Var], body: &Core, line: u32) {
        self.out.tuple_header(2);
        self.function_name(name, parameters.len());
        self.fun(parameters, body, line);
    }

    fn fun(&mut self, parameters: &[Var], body: &Core, line: u32) {
        self.node_at("c_fun", 2, line);
        self.list(parameters, Self::var);
        self.expression(body);
    }

    fn map<K>(
        &mut self,
        base: Option<&Core>,
        pairs: &[(K, Core)],
        key: fn(&mut Self, &K),
        is_pattern: bool,
    ) {
        self.node("c_map", 3);
        match base {
            Some(base) => self.expression(base),
            None => self.literal(&Constant::Map(Vec::new())),
        }
        self.list(pairs, |out, pair| {
            out.node("c_map_pair", 3);
            out.atom_literal(if is_pattern { "exact" } else { "assoc" });
            key(out, &pair.0);
            out.expression(&pair.1);
        });
        self.out.atom(if is_pattern { "true" } else { "false" });
    }

    fn clause(&mut self, clause: &Clause) {
        self.node("c_clause", 3);
        self.list(clause.head.pattern.as_slice(), Self::expression);
        self.expression(&clause.head.guard());
        self.expression(&clause.body);
    }

    fn call(&mut self, callee: &Callee, arguments: &[Core], line: u32) {
        match callee {
            Callee::Remote(module, function) => {
                self.node_at("c_call", 3, line);
                self.atom_literal(module.as_str());
                self.atom_literal(function.as_str());
            }
            Callee::Local(name) => {
                self.node_at("c_apply", 2, line);
                self.function_name(name, arguments.len());
            }
            Callee::Fun(var) => {
                self.node_at("c_apply", 2, line);
                self.var(var);
            }
        }
        self.list(arguments, Self::expression);
    }

    fn expression(&mut self, expression: &Core) {
        match expression {
            Core::Var(var) => self.var(var),
            Core::Constant(constant) => self.literal(constant),
            Core::Values(elements) | Core::Tuple(elements) => {
                self.node(
                    if matches!(expression, Core::Tuple(_)) { "c_tuple" } else { "c_values" },
                    1,
                );
                self.list(elements, Self::expression);
            }
            Core::List(elements, tail) => {
                for element in elements {
                    self.node("c_cons", 2);
                    self.expression(element);
                }
                self.expression(tail);
            }
            Core::Map(base, pairs) => self.map(base.as_deref(), pairs, Self::expression, false),
            Core::MapPattern(pairs) => self.map(None, pairs, Self::literal, true),
            Core::Alias(var, pattern) => {
                self.node("c_alias", 2);
                self.var(var);
                self.expression(pattern);
            }
            Core::Call { callee, arguments, line } => self.call(callee, arguments, *line),
            Core::Fun(parameters, body) => self.fun(parameters, body, 0),
            Core::Let(bindings, body) => {
                for (vars, value) in bindings {
                    self.node("c_let", 3);
                    self.list(vars, Self::var);
                    self.expression(value);
                }
                self.expression(body);
            }
            Core::Case(subject, clauses) => {
                self.node("c_case", 2);
                self.expression(subject);
                self.list(clauses, Self::clause);
            }
            Core::Letrec { name, parameters, body, entry } => {
                self.node("c_letrec", 2);
                self.list(&[()], |out, ()| out.definition(name, parameters, body, 0));
                self.expression(entry);
            }
        }
    }
}
