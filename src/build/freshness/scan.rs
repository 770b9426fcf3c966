//! What can be known of a package's build before it changes any output.

use std::sync::mpsc;
use std::thread;

use super::analysis::{Analysis, Listener};
use super::records::Records;
use crate::build::Request;
use crate::build::front_end::FrontEnd;
use crate::build::output::ownership;
use crate::build::plan::Plan;
use crate::build::runtime::Runtime;
use crate::deps::Graph;
use crate::diagnostics::Result;
use crate::erlang::Erlang;

/// Their Core Erlang is in memory together.
const PACKAGES_AT_ONCE: usize = 4;

pub struct Survey<'g> {
    pub plan: Plan<'g>,
    pub known: Vec<Records>,
    pub analysis: Analysis,
    /// Whether `_build` is ours, and holds the runtime.
    pub is_set_up: bool,
}

pub struct Surveyor<'a> {
    pub request: &'a Request,
    pub front_end: &'a FrontEnd,
    pub runtime: &'a Runtime<'a>,
    pub erlang: Erlang,
}

impl Surveyor<'_> {
    pub fn survey<'g>(&self, graph: &'g Graph, on_core: Listener<'_>) -> Result<Survey<'g>> {
        let Self { request, front_end, runtime, erlang } = self;
        let project = &graph.packages[graph.root].project;
        let plan = Plan::for_package(graph, request.scope)?;
        let known = Records::load_all(&plan, request, front_end, erlang);
        let analysis = Analysis::run(&plan, &known, runtime, front_end, on_core);
        let is_set_up =
            ownership::is_prepared(project, &plan) && runtime.is_installed(&project.layout, erlang);
        Ok(Survey { plan, known, analysis, is_set_up })
    }

    /// Hands over each survey in order, while the next few are being made.
    pub fn each<'g>(&self, graphs: &'g [Graph], mut take: impl FnMut(&Graph, Result<Survey<'g>>)) {
        let (sender, surveys) = mpsc::sync_channel(1);
        thread::scope(|scope| {
            scope.spawn(move || {
                graphs.chunks(PACKAGES_AT_ONCE).try_for_each(|some| {
                    let made = self.front_end.map(some, |at, _| self.survey(&some[at], &|_| ()));
                    sender.send(made).ok()
                })
            });
            graphs
                .iter()
                .zip(surveys.into_iter().flatten())
                .for_each(|(graph, it)| take(graph, it));
        });
    }
}
