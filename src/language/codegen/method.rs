//! The state of lowering one method: its variables, scopes and returns.

use std::collections::{BTreeMap, BTreeSet};

use super::code::{Code, Step};
use super::core::{Core, Head, Var};
use super::{Helpers, KEEP_FRAME, Lines, Module};
use crate::language::Span;
use crate::language::analysis::{Lifetime, Local, Owner, SELF, ScopeId, Variables};
use crate::language::index::View;
use crate::language::syntax::{Block, Expr, Selector};

#[derive(Clone, Copy, PartialEq)]
pub enum Position {
    /// Something follows, and may use the value.
    Inner,
    /// The value is the enclosing function's.
    Tail,
}

/// Where each variable in scope is now.
#[derive(Clone, Default)]
pub struct Locals {
    pub values: BTreeMap<Local, Core>,
    /// Keys into the process dictionary.
    pub cells: BTreeMap<Local, Var>,
}

/// What `^` does here.
#[derive(Clone, Copy)]
struct Exit {
    /// Inside a real closure, it throws to the home that this token names.
    throws: bool,
    token: Option<Var>,
    /// Whether the value goes to a region, which must tell it from a normal finish.
    to_region: bool,
}

/// The `try`s that a tail call must leave first.
#[derive(Default)]
struct Guards {
    /// The cells and the home that they end.
    keys: Vec<Var>,
    /// Whether a send has been handed back through them.
    has_send: bool,
}

pub struct Lowering<'a, 'm> {
    pub view: &'a View<'a>,
    pub lines: &'a Lines,
    pub owner: Owner<'a>,
    pub names: &'a Variables<'a>,
    pub code: Code,
    pub locals: Locals,
    pub inlines: bool,
    /// Inside a real closure, which may run in another process.
    pub in_closure: bool,
    /// In an actor's closure, the fields as they were when it was made.
    pub snapshot: Option<Var>,
    /// Tests make no tail calls, so that a failure always shows its line.
    pub keeps_frames: bool,
    pub helpers: &'m mut Helpers,
    /// The selector, in the copy of a recursive method whose `self` is known to be of no subclass.
    pub exact_copy_of: Option<Selector>,
    /// How many inlined `do:` loops are open.
    pub iterations: usize,
    exit: Exit,
    guards: Guards,
    variables: u32,
}

impl<'a, 'm> Lowering<'a, 'm> {
    pub(super) fn new(
        module: &'m mut Module<'a>,
        owner: Owner<'a>,
        names: &'a Variables<'a>,
    ) -> Self {
        Self {
            view: module.view,
            lines: module.lines,
            owner,
            names,
            helpers: &mut module.helpers,
            exact_copy_of: None,
            iterations: 0,
            code: Code::default(),
            locals: Locals::default(),
            inlines: module.options.inline,
            in_closure: false,
            snapshot: None,
            keeps_frames: false,
            exit: Exit { throws: false, token: None, to_region: false },
            guards: Guards::default(),
            variables: 0,
        }
    }

    /// A whole method: its parameters, `self` first, and its body. `result` lowers the statements.
    pub fn method(
        &mut self,
        arity: usize,
        result: impl FnOnce(&mut Self) -> Core,
    ) -> (Vec<Var>, Core) {
        let parameters = self.fresh_vars(arity + 1);
        let token = self.names.scope(ScopeId::Method).throws.then(|| self.fresh());
        self.exit.token = token;
        let body = self.guarded(|this| {
            this.guards.keys.extend(token);
            let body = this.function_body(ScopeId::Method, &parameters, result);
            this.with_home(token, body)
        });
        (parameters, body)
    }

    /// `inside` may add guards, and gives their `try`. The outermost makes the send that is handed back.
    fn guarded(&mut self, inside: impl FnOnce(&mut Self) -> Core) -> Core {
        let outer = self.guards.keys.len();
        let body = inside(self);
        self.guards.keys.truncate(outer);
        match outer == 0 && std::mem::take(&mut self.guards.has_send) {
            true => Core::remote("beamtalk_tail", "finish", vec![body], 0),
            false => body,
        }
    }

    fn with_home(&self, token: Option<Var>, body: Core) -> Core {
        match token {
            Some(token) => {
                Core::remote("beamtalk_block", "home", vec![Core::fun(vec![token], body)], 0)
            }
            None => body,
        }
    }

    fn function_body(
        &mut self,
        scope: ScopeId,
        parameters: &[Var],
        inside: impl FnOnce(&mut Self) -> Core,
    ) -> Core {
        let arguments = parameters.iter().map(|&parameter| parameter.into()).collect();
        self.detached(|this| {
            let value = this.scope(scope, arguments, Position::Tail, inside);
            this.end(value);
        })
    }

    /// Lowers `inside` as an expression of its own, which must end by itself, and forgets its assignments.
    pub fn detached(&mut self, inside: impl FnOnce(&mut Self)) -> Core {
        let (code, locals) = (std::mem::take(&mut self.code), self.locals.clone());
        inside(self);
        self.locals = locals;
        std::mem::replace(&mut self.code, code).finish(Core::nil())
    }

    pub fn fresh(&mut self) -> Var {
        self.variables += 1;
        Var(self.variables)
    }

    pub fn fresh_vars(&mut self, count: usize) -> Vec<Var> {
        (0..count).map(|_| self.fresh()).collect()
    }

    /// Evaluates `value` now, and gives something that can be used any number of times.
    pub fn bind(&mut self, value: Core) -> Core {
        match value {
            Core::Var(_) | Core::Constant(_) => value,
            _ => self.bind_var(value).into(),
        }
    }

    pub fn bind_var(&mut self, value: Core) -> Var {
        if let Core::Var(var) = value {
            return var;
        }
        let var = self.fresh();
        self.code.push(Step::Let(vec![var], value));
        var
    }

    pub fn call(&mut self, module: &str, function: &str, arguments: Vec<Core>, span: Span) -> Core {
        self.bind(Core::remote(module, function, arguments, self.lines.of(span)))
    }

    /// Ends the function with `value`, keeping its frame while the value is computed.
    pub fn end(&mut self, value: Core) {
        let computed = matches!(value, Core::Var(_)) && !self.code.is_empty();
        self.code.end(if computed { Core::local(KEEP_FRAME, vec![value], 0) } else { value });
    }

    /// Makes `call` a true tail call where that is allowed.
    pub fn tail_call(&mut self, call: Core, position: Position) -> Core {
        if position == Position::Inner || self.keeps_frames {
            return self.bind(call);
        }
        if self.guards.keys.is_empty() {
            self.code.end(call);
            return Core::nil();
        }
        let places = match self.names.longest_lifetime() {
            Lifetime::Send => "nowhere",
            Lifetime::Stream => "in_streams",
            Lifetime::Unknown => "anywhere",
        };
        let keys = Core::list(self.guards.keys.iter().map(|&key| key.into()));
        let arguments = vec![keys, Core::atom(places), Core::fun(Vec::new(), call)];
        self.code.end(Core::remote("beamtalk_tail", "call", arguments, 0));
        self.guards.has_send = true;
        Core::nil()
    }

    pub fn read(&mut self, local: Local) -> Core {
        match self.locals.cells.get(&local) {
            Some(&cell) => self.bind(Core::remote("beamtalk_cell", "read", vec![cell.into()], 0)),
            None => self.locals.values.get(&local).cloned().unwrap_or_else(Core::nil),
        }
    }

    pub fn write(&mut self, local: Local, value: Core) {
        match self.locals.cells.get(&local) {
            Some(&cell) => {
                _ = self.bind(Core::remote("beamtalk_cell", "write", vec![cell.into(), value], 0))
            }
            None => _ = self.locals.values.insert(local, value),
        }
    }

    pub fn receiver(&mut self) -> Core {
        self.read(SELF)
    }

    pub fn statements(&mut self, statements: &[Expr<'a>], position: Position) -> Core {
        let Some((&last, earlier)) = statements.split_last() else { return Core::nil() };
        for &statement in earlier {
            self.value(statement);
        }
        self.expression(last, position)
    }

    /// Runs `inside` with the variables of a scope, the first of which start as `arguments`.
    pub fn scope(
        &mut self,
        id: impl Into<ScopeId>,
        arguments: Vec<Core>,
        position: Position,
        inside: impl FnOnce(&mut Self) -> Core,
    ) -> Core {
        let (names, scope) = (self.names, self.names.scope(id));
        let declared = &scope.declares;
        self.locals.values.extend(declared.iter().copied().zip(arguments));
        let needs_cell = |local: &Local| {
            names.all[*local].is_shared() || !self.inlines && names.all[*local].assigned_in_block
        };
        let cells: Vec<_> = declared.iter().copied().filter(needs_cell).collect();
        let value = if cells.is_empty() {
            inside(self)
        } else if position == Position::Tail {
            let guarded = self.guarded(|this| {
                this.with_cells(&cells, |this| {
                    this.guards.keys.extend(cells.iter().map(|local| this.locals.cells[local]));
                    let value = inside(this);
                    this.end(value);
                })
            });
            self.code.end(guarded);
            Core::nil()
        } else {
            self.region(&cells, &scope.assigns, scope.returns, false, inside)
        };
        for local in declared {
            self.locals.values.remove(local);
        }
        value
    }

    /// An expression that runs `inside` while `locals` live in cells, and frees them however it ends.
    fn with_cells(&mut self, locals: &[Local], inside: impl FnOnce(&mut Self)) -> Core {
        self.detached(|this| {
            let mut cells = Vec::new();
            for &local in locals {
                let initial = this.locals.values.remove(&local).unwrap_or_else(Core::nil);
                let cell = this.bind_var(Core::remote("beamtalk_cell", "new", vec![initial], 0));
                this.locals.cells.insert(local, cell);
                cells.push(cell.into());
            }
            let body = Core::fun(Vec::new(), this.detached(inside));
            this.code.end(Core::remote("beamtalk_cell", "scope", vec![Core::list(cells), body], 0));
        })
    }

    /// Runs `inside` in a `try` in the middle of a function. No tail position reaches out of a `try`,
    /// so the region answers a tuple: `{return, Value}`, or `{done, Value, Assigned…}`.
    pub fn region(
        &mut self,
        cells: &[Local],
        assigns: &BTreeSet<Local>,
        returns: bool,
        own_home: bool,
        inside: impl FnOnce(&mut Self) -> Core,
    ) -> Core {
        let outer = self.exit;
        let catches = returns && !outer.throws;
        let token = (catches && own_home).then(|| self.fresh());
        if catches {
            // Closures throw to the method's home, unless the region has its own.
            self.exit =
                Exit { to_region: true, token: token.or(outer.token), throws: token.is_some() };
        }
        let changed: Vec<_> = assigns
            .iter()
            .copied()
            .filter(|local| self.locals.values.contains_key(local))
            .collect();
        let body = self.with_cells(cells, |this| {
            let mut results = vec![Core::atom("done"), inside(this)];
            results.extend(changed.iter().map(|&local| this.read(local)));
            this.code.end(Core::tuple(results));
        });
        self.exit = outer;
        let outcome = self.bind(self.with_home(token, body));
        let results = self.fresh_vars(changed.len() + 1);
        let done = Head::pattern(Core::Tuple(
            std::iter::once(Core::atom("done"))
                .chain(results.iter().map(|&var| var.into()))
                .collect(),
        ));
        let other = self.fresh();
        let returned = self.detached(|this| {
            if catches {
                let value = this.bind(Core::bif("element", vec![2.into(), other.into()]));
                this.emit_return(value);
            }
        });
        self.code.narrow(outcome, done, Head::pattern(other).then(returned));
        self.locals
            .values
            .extend(changed.into_iter().zip(results[1..].iter().map(|&var| var.into())));
        results[0].into()
    }

    pub fn return_from_method(&mut self, value: Expr<'a>) {
        let direct = !self.exit.throws && !self.exit.to_region;
        let value = self.expression(value, if direct { Position::Tail } else { Position::Inner });
        self.emit_return(value);
    }

    fn emit_return(&mut self, value: Core) {
        let value = if self.exit.to_region {
            Core::tuple(vec![Core::atom("return"), value])
        } else {
            value
        };
        match self.exit.token.filter(|_| self.exit.throws) {
            Some(token) => {
                _ = self.bind(Core::remote(
                    "beamtalk_block",
                    "return",
                    vec![token.into(), value],
                    0,
                ))
            }
            None => self.end(value),
        }
    }

    pub fn inline_block(
        &mut self,
        block: Block<'a>,
        mut arguments: Vec<Core>,
        position: Position,
    ) -> Core {
        arguments.truncate(block.arity());
        self.scope(block, arguments, position, |this| {
            this.statements(&block.statements(), position)
        })
    }

    pub fn closure_body(
        &mut self,
        block: Block<'a>,
        parameters: &[Var],
        inside: impl FnOnce(&mut Self) -> Core,
    ) -> Core {
        let outer = (self.exit, self.in_closure, std::mem::take(&mut self.guards));
        if !self.exit.throws {
            self.exit = Exit { throws: true, to_region: false, ..self.exit };
        }
        self.in_closure = true;
        let body = self.function_body(block.into(), parameters, inside);
        (self.exit, self.in_closure, self.guards) = outer;
        body
    }
}
