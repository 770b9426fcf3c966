//! Core Erlang as the `cerl` records that `compile:forms/2` takes, in the external term format.

use num_bigint::{BigInt, Sign};

use super::{Atom, Callee, Clause, Constant, Core, CoreModule, Function, Var};

const VERSION: u8 = 131;
const FLOAT: u8 = 70;
const INTEGER: u8 = 98;
const SMALL_TUPLE: u8 = 104;
const LARGE_TUPLE: u8 = 105;
const NIL: u8 = 106;
const LIST: u8 = 108;
const BINARY: u8 = 109;
const LARGE_BIG: u8 = 111;
const MAP: u8 = 116;
const ATOM: u8 = 118;

impl CoreModule {
    /// `{thorough | quick, #c_module{}}`.
    pub fn to_external_term(&self) -> Vec<u8> {
        let mut out = Encoder { bytes: vec![VERSION], file: Vec::new() };
        let mut file = Encoder { bytes: Vec::new(), file: Vec::new() };
        file.tuple(2);
        file.atom("file");
        file.string(&self.path);
        out.file = file.bytes;

        out.tuple(2);
        out.atom(if self.repeats { "thorough" } else { "quick" });
        out.node("c_module", 4);
        out.atom_literal(&self.name);
        let exported: Vec<_> = self.functions.iter().filter(|function| function.exported).collect();
        out.list(&exported, |out, function| {
            out.function_name(&function.name, function.parameters.len())
        });
        out.bytes.push(NIL);
        out.list(&self.functions, Encoder::function);
        out.bytes
    }
}

struct Encoder {
    bytes: Vec<u8>,
    /// The encoded `{file, Path}` annotation.
    file: Vec<u8>,
}

impl Encoder {
    fn tagged(&mut self, tag: u8, length: usize) {
        self.bytes.push(tag);
        self.bytes.extend((length as u32).to_be_bytes());
    }

    fn tuple(&mut self, size: usize) {
        match u8::try_from(size) {
            Ok(size) => self.bytes.extend([SMALL_TUPLE, size]),
            Err(_) => self.tagged(LARGE_TUPLE, size),
        }
    }

    fn atom(&mut self, name: &str) {
        self.bytes.push(ATOM);
        self.bytes.extend((name.len() as u16).to_be_bytes());
        self.bytes.extend(name.as_bytes());
    }

    fn count(&mut self, value: usize) {
        self.tagged(INTEGER, value);
    }

    fn integer(&mut self, value: &BigInt) {
        if let Ok(small) = i32::try_from(value) {
            self.bytes.push(INTEGER);
            return self.bytes.extend(small.to_be_bytes());
        }
        let (sign, digits) = value.to_bytes_le();
        self.tagged(LARGE_BIG, digits.len());
        self.bytes.push(u8::from(sign == Sign::Minus));
        self.bytes.extend(digits);
    }

    fn string(&mut self, text: &str) {
        self.list(&text.chars().collect::<Vec<_>>(), |out, character| {
            out.count(*character as usize)
        });
    }

    fn list<T>(&mut self, items: &[T], mut item: impl FnMut(&mut Self, &T)) {
        if !items.is_empty() {
            self.tagged(LIST, items.len());
            items.iter().for_each(|each| item(self, each));
        }
        self.bytes.push(NIL);
    }

    fn constant(&mut self, constant: &Constant) {
        match constant {
            Constant::Atom(atom) => self.atom(&atom.0),
            Constant::Integer(value) => self.integer(value),
            Constant::Float(value) => {
                self.bytes.push(FLOAT);
                self.bytes.extend(value.to_be_bytes());
            }
            Constant::Binary(text) => {
                self.tagged(BINARY, text.len());
                self.bytes.extend(text.as_bytes());
            }
            Constant::List(elements) => self.list(elements, Self::constant),
            Constant::Tuple(elements) => {
                self.tuple(elements.len());
                elements.iter().for_each(|element| self.constant(element));
            }
            Constant::Map(pairs) => {
                self.tagged(MAP, pairs.len());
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
        self.tuple(fields + 2);
        self.atom(record);
        if line > 0 {
            self.tagged(LIST, 2);
            self.count(line as usize);
            self.bytes.extend(&self.file);
        }
        self.bytes.push(NIL);
    }

    fn atom_literal(&mut self, name: &str) {
        self.node("c_literal", 1);
        self.atom(name);
    }

    fn literal(&mut self, constant: &Constant) {
        self.node("c_literal", 1);
        self.constant(constant);
    }

    fn var(&mut self, var: &Var) {
        self.node("c_var", 1);
        self.count(var.0 as usize);
    }

    fn function_name(&mut self, name: &Atom, arity: usize) {
        self.node("c_var", 1);
        self.tuple(2);
        self.atom(&name.0);
        self.count(arity);
    }

    fn function(&mut self, function: &Function) {
        self.definition(&function.name, &function.parameters, &function.body, function.line);
    }

    fn definition(&mut self, name: &Atom, parameters: &[Var], body: &Core, line: u32) {
        self.tuple(2);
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
        self.atom(if is_pattern { "true" } else { "false" });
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
                self.atom_literal(&module.0);
                self.atom_literal(&function.0);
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
