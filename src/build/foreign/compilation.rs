//! Compiles the Hex packages that no cache has: in our worker if it can, and else with rebar3.

use std::collections::BTreeSet;

use super::image::Image;
use super::modules::{self, Batch};
use super::plugins::{self, Plugins};
use super::rebar3::{self, Origin, Rebar3, Run, Search};
use super::recipe::{Method, Recipe};
use super::sources::Sources;
use crate::build::freshness::observation::Observer;
use crate::deps::sources::hex::Client;
use crate::deps::{Graph, HexNode};
use crate::diagnostics::Result;
use crate::erlang::{Erlang, Job, Read, Worker};
use crate::platform::files;
use crate::project::Context;

pub struct Compilation<'a> {
    context: &'a Context,
    erlang: &'a Erlang,
    graph: &'a Graph,
    sources: Sources,
    /// Not the build's own, since scripts and transforms may change anything in its VM.
    worker: Worker,
    rebar3: Option<Rebar3>,
}

pub struct Compiled {
    /// Indexes `Graph::hex`.
    pub package: usize,
    pub image: Image,
    /// Whether its files name the folder that it was built in.
    pub names_build_folder: bool,
    pub can_be_shared: bool,
}

struct Waiting {
    package: usize,
    recipe: Recipe,
    plugins: Plugins,
}

impl<'a> Compilation<'a> {
    pub fn new(context: &'a Context, erlang: &'a Erlang, graph: &'a Graph) -> Result<Self> {
        let sources = Sources::open(&graph.packages[graph.root].project.layout)?;
        let worker = Worker::fresh(erlang, &context.store()?);
        Ok(Self { context, erlang, graph, sources, worker, rebar3: None })
    }

    /// Compiles `missing` beside the `present` ones, and hands over each as it is finished.
    pub fn run(
        mut self,
        missing: &[usize],
        present: &[usize],
        mut take: impl FnMut(Compiled) -> Result<()>,
    ) -> Result<()> {
        self.worker.start_early();
        self.unpack(missing, present)?;
        let mut waiting = self.read_recipes(&in_build_order(self.graph, missing))?;
        // Before any long work, so that a missing rebar3 is reported at once.
        for Waiting { package, recipe, .. } in &waiting {
            if let (Method::Rebar3(reason), None) = (&recipe.method, &self.rebar3) {
                let pin = &self.graph.hex[*package].pin;
                let purpose = format!("the Hex package {pin} needs rebar3, as {reason}");
                self.rebar3 = Some(Search::new(self.context, self.erlang)?.find(&purpose)?);
            }
        }
        let all = [missing, present].concat();
        while !waiting.is_empty() {
            let mut blocked = BTreeSet::new();
            let ready = waiting.extract_if(.., |it| {
                let is_blocked = matches!(it.recipe.method, Method::Rebar3(_))
                    || needs(&self.graph.hex[it.package]).any(|other| blocked.contains(&other));
                blocked.extend(is_blocked.then_some(it.package));
                !is_blocked
            });
            let ready: Vec<_> = ready.collect();
            match ready.is_empty() {
                true => take(self.compile_with_rebar3(waiting.remove(0))?)?,
                false => self.compile_in_worker(&ready, &all, &mut take)?,
            }
        }
        Ok(())
    }

    fn unpack(&self, missing: &[usize], present: &[usize]) -> Result<()> {
        let (client, hex) = (Client::new(self.context.for_fetching()?), &self.graph.hex);
        let layout = &self.graph.packages[self.graph.root].project.layout;
        for node in missing.iter().chain(present).map(|&index| &hex[index]) {
            self.sources.unpack(&client, node)?;
        }
        for HexNode { application, .. } in present.iter().map(|&index| &hex[index]) {
            Image::restore(&layout.hex_application(application), &self.sources.of(application))?;
        }
        missing
            .iter()
            .try_for_each(|&at| files::remove(&layout.hex_application(&hex[at].application)))
    }

    fn read_recipes(&mut self, packages: &[usize]) -> Result<Vec<Waiting>> {
        let job = |&index: &usize| {
            let HexNode { pin, application, .. } = self.graph.hex[index].clone();
            let (folder, version) = (self.sources.of(&application), pin.version.to_string());
            Job::Recipe { folder, application, version }
        };
        let answers = self.worker.answers(packages.iter().map(job).collect())?;
        let read = |(&package, answer): (&usize, _)| {
            let node = &self.graph.hex[package];
            let mut recipe = Recipe::of(&node.pin, answer)?;
            let plugins = plugins::fetch(self.context, self.graph, node, &recipe.plugins)?;
            if let (Method::Worker { .. }, Some(plugin)) = (&recipe.method, plugins.pins.last()) {
                recipe.method = Method::Rebar3(format!("it uses the plugin {}", plugin.name));
            }
            Ok(Waiting { package, recipe, plugins })
        };
        packages.iter().zip(answers).map(read).collect()
    }

    fn compile_in_worker(
        &mut self,
        ready: &[Waiting],
        all: &[usize],
        take: &mut impl FnMut(Compiled) -> Result<()>,
    ) -> Result<()> {
        let Self { context, graph, sources, worker, .. } = self;
        let ebin = |&index: &usize| sources.of(&graph.hex[index].application).join("ebin");
        let mut packages = Vec::new();
        for Waiting { package, recipe, .. } in ready {
            let (node, Method::Worker { files, app_file }) = (&graph.hex[*package], &recipe.method)
            else {
                continue;
            };
            context.ui.status("  Compiling", &node.pin);
            let name = format!("{}.app", node.application);
            files::write_atomically(&ebin(package).join(name), app_file)?;
            packages.push(modules::Package { node, files });
        }
        let code_path: Vec<_> = all.iter().map(ebin).collect();
        let project = &graph.packages[graph.root].project;
        let batch = Batch { worker, sources, code_path: &code_path, project, packages: &packages };
        batch.compile(&context.ui, |at, reads| {
            take(collect(context, graph, sources, &ready[at], reads)?)
        })
    }

    fn compile_with_rebar3(&mut self, mut waiting: Waiting) -> Result<Compiled> {
        let Self { context, erlang, graph, sources, .. } = &*self;
        let (node, client) = (&graph.hex[waiting.package], Client::new(context.for_fetching()?));
        context.ui.status("  Compiling", format_args!("{} with rebar3", node.pin));
        if let Method::Rebar3(reason) = &waiting.recipe.method {
            context.ui.detail(format_args!("    because {reason}"));
        }
        let attempt = |rebar3: &Rebar3, plugins: &Plugins| {
            sources.unpack(&client, node)?;
            Run { context, erlang, sources, node, plugins: &plugins.pins }.with(rebar3)
        };
        let rebar3 = self.rebar3.as_ref().ok_or_else(|| rebar3::explain(&node.pin, ""))?;
        let mut outcome = attempt(rebar3, &waiting.plugins)?;
        // A script may give the real rebar3 other plugins than it gave the worker.
        if outcome.declared != waiting.recipe.plugins && !outcome.declared.is_empty() {
            let before = std::mem::take(&mut waiting.plugins).pins;
            waiting.plugins = plugins::fetch(context, graph, node, &outcome.declared)?;
            if waiting.plugins.pins != before {
                outcome = attempt(rebar3, &waiting.plugins)?;
            }
        }
        // The bundled one may be too old for this package.
        if outcome.failure.is_some()
            && rebar3.origin == Origin::Bundled
            && let Some(other) = Search::new(context, erlang)?.other_than_bundled()
        {
            context.ui.status("  Retrying", format_args!("with {other}"));
            outcome = attempt(&other, &waiting.plugins)?;
        }
        match outcome.failure {
            Some(output) => {
                let own_folder = format!("{}/", sources.base.display());
                Err(rebar3::explain(&node.pin, &output.replace(&own_folder, "")))
            }
            None => collect(context, graph, sources, &waiting, Vec::new()),
        }
    }
}

fn collect(
    context: &Context,
    graph: &Graph,
    sources: &Sources,
    Waiting { package, recipe, plugins }: &Waiting,
    transform_reads: Vec<Read>,
) -> Result<Compiled> {
    let mut image = Image::collect(&graph.hex[*package], sources)?;
    // The package's key covers all that is in the folder.
    let is_outside = |read: &Read| match read {
        Read::Path(path) => !files::resolve(path).starts_with(&sources.base),
        Read::Variable(_) => true,
    };
    let reads = recipe.reads.iter().cloned().chain(transform_reads).filter(is_outside);
    image.outside =
        Observer::default().observe_all(BTreeSet::from_iter(reads), &context.environment);
    let names_build_folder = image.mentions(&sources.base);
    Ok(Compiled {
        package: *package,
        image,
        names_build_folder,
        can_be_shared: !names_build_folder && !plugins.is_incomplete,
    })
}

fn needs(node: &HexNode) -> impl Iterator<Item = usize> {
    node.dependencies.iter().chain(&node.optional).copied()
}

/// Each after those that it needs. In a cycle, which optional dependencies allow, one goes first.
fn in_build_order(graph: &Graph, packages: &[usize]) -> Vec<usize> {
    fn visit(graph: &Graph, index: usize, seen: &mut BTreeSet<usize>, order: &mut Vec<usize>) {
        if seen.insert(index) {
            needs(&graph.hex[index]).for_each(|other| visit(graph, other, seen, order));
            order.push(index);
        }
    }
    let (mut seen, mut order) = (BTreeSet::new(), Vec::new());
    packages.iter().for_each(|&index| visit(graph, index, &mut seen, &mut order));
    order.retain(|index| packages.contains(index));
    order
}
