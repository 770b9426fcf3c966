//! What can be known of a package's build before it changes any output.

use std::sync::mpsc;
use std::thread;

use super::analysis::{Analysis, Goal};
use super::records::Records;
use crate::build::Request;
use crate::build::front_end::FrontEnd;
use crate::build::output::ownership;
use crate::build::plan::Plan;
use crate::build::runtime::Runtime;
use crate::deps::Graph;
use crate::diagnostics::Result;
use crate::erlang::Erlang;
use crate::store::Digest;

/// Their Core Erlang is in memory together.
const PACKAGES_AT_ONCE: usize = 4;

pub struct Scan<'g> {
    pub plan: Plan<'g>,
    pub known: Vec<Records>,
    pub analysis: Analysis,
    /// Whether `_build` is ours, and holds the runtime.
    pub is_set_up: bool,
}

pub struct Scanner<'a> {
    pub request: &'a Request,
    pub front_end: &'a FrontEnd,
    pub runtime: &'a Runtime<'a>,
    pub erlang: Erlang,
}

impl Scanner<'_> {
    pub fn scan<'g>(
        &self,
        graph: &'g Graph,
        on_core: &(dyn Fn(Digest) + Sync),
    ) -> Result<Scan<'g>> {
        let Self { request, front_end, runtime, erlang } = self;
        let project = &graph.packages[graph.root].project;
        let plan = Plan::for_package(graph, request.scope)?;
        let known = Records::load_all(&plan, request, front_end, erlang);
        let analysis = Analysis::run(&plan, &known, runtime, Goal::Compile(on_core));
        let is_set_up =
            ownership::is_prepared(project, &plan) && runtime.is_installed(&project.layout, erlang);
        Ok(Scan { plan, known, analysis, is_set_up })
    }

    /// Hands over each scan in order, while the next few are being made.
    pub fn each<'g>(&self, graphs: &'g [Graph], mut take: impl FnMut(&Graph, Result<Scan<'g>>)) {
        let (sender, scans) = mpsc::sync_channel(1);
        thread::scope(|scope| {
            scope.spawn(move || {
                graphs.chunks(PACKAGES_AT_ONCE).try_for_each(|some| {
                    let made = self.front_end.map(some, |at, _| self.scan(&some[at], &|_| ()));
                    sender.send(made).ok()
                })
            });
            graphs.iter().zip(scans.into_iter().flatten()).for_each(|(graph, it)| take(graph, it));
        });
    }
}
