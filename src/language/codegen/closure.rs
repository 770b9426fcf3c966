//! Blocks that become real funs, and what those carry with them.

use super::core::{Callee, Core, Head, Var};
use super::method::{Lowering, Position};
use crate::language::analysis::Local;
use crate::language::index::ClassKind;
use crate::language::syntax::{Block, Side};

impl<'a> Lowering<'a, '_> {
    pub fn closure(&mut self, block: Block<'a>) -> Core {
        let scope = self.names.scope(block);
        let outer = self.snapshot;
        if self.owner.side == Side::Instance
            && self.owner.kind == ClassKind::Actor
            && !scope.fields.is_empty()
        {
            let fields = Core::list(scope.fields.iter().map(|field| Core::atom(field)));
            let earlier = self.snapshot.map_or_else(|| Core::map(Vec::new()), Core::from);
            let arguments = vec![self.receiver(), fields, earlier];
            self.snapshot =
                Some(self.bind_var(Core::remote("beamtalk_state", "snapshot", arguments, 0)));
        }
        let parameters = self.fresh_vars(block.arity());
        let body = self.closure_body(block, &parameters, |this| {
            this.statements(&block.statements(), Position::Tail)
        });
        self.snapshot = outer;
        let closure = self.bind_var(Core::fun(parameters, body));
        let cells = scope.captures.iter().filter_map(|it| Some((*it, *self.locals.cells.get(it)?)));
        let cells: Vec<_> = cells.collect();
        if cells.is_empty() { closure.into() } else { self.carrying(closure, block, &cells) }
    }

    /// Wraps a closure so that it still works after its cells are gone, from the values they have now.
    fn carrying(&mut self, closure: Var, block: Block<'a>, cells: &[(Local, Var)]) -> Core {
        let keys = Core::list(cells.iter().map(|&(_, cell)| cell.into()));
        let saved = self.bind(Core::remote("beamtalk_cell", "save", vec![keys], 0));
        let holder = self.names.scope(block).holder;
        let Some(&(_, own)) = cells.iter().find(|(local, _)| Some(*local) == holder) else {
            let wrapper = self.wrapper(closure, block, cells, saved.clone(), saved);
            return self.bind(wrapper);
        };
        // Its own variable holds the wrapper. A fun cannot hold itself, so it is made again.
        let maker = self.fresh();
        let make = |maker: Var| Core::Call {
            callee: Callee::Fun(maker),
            arguments: vec![maker.into()],
            line: 0,
        };
        let arguments = vec![saved.clone(), own.into(), make(maker)];
        let with_itself = Core::remote("beamtalk_cell", "replace", arguments, 0);
        let wrapper = self.wrapper(closure, block, cells, saved, with_itself);
        let maker = self.bind_var(Core::fun(vec![maker], wrapper));
        self.bind(make(maker))
    }

    /// `start` is what a call starts from if the cells of `saved` are not all there.
    fn wrapper(
        &mut self,
        closure: Var,
        block: Block<'a>,
        cells: &[(Local, Var)],
        saved: Core,
        start: Core,
    ) -> Core {
        let (parameters, other) = (self.fresh_vars(block.arity()), self.fresh());
        let arguments: Vec<Core> = parameters.iter().map(|&parameter| parameter.into()).collect();
        let origin = Core::tuple(vec![
            Core::binary(&format!("{}:{}", self.view.own_file().path, self.lines.of(block.span()))),
            Core::list(cells.iter().map(|&(local, _)| Core::binary(self.names.all[local].name))),
        ]);
        let revival = vec![start, origin, closure.into(), Core::list(arguments.clone())];
        let clauses = vec![
            Head::pattern(true).then(Core::Call {
                callee: Callee::Fun(closure),
                arguments,
                line: 0,
            }),
            Head::pattern(other).then(Core::remote("beamtalk_cell", "revive", revival, 0)),
        ];
        let are_live = Core::remote("beamtalk_cell", "are_live", vec![saved], 0);
        Core::fun(parameters, Core::case(are_live, clauses))
    }
}
