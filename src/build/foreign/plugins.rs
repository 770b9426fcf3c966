//! Gets the plugins that a package's build runs, now that its settings have been evaluated.

use crate::deps::plugins::{self, Preference};
use crate::deps::sources::hex::{Client, Pin, Plugin, Usage};
use crate::deps::{Graph, HexNode};
use crate::diagnostics::Result;
use crate::project::{Context, HexName};

#[derive(Default)]
pub struct Plugins {
    /// Each after those that it needs.
    pub pins: Vec<Pin>,
    /// Whether a plugin that might change the build could not be fetched.
    pub is_incomplete: bool,
}

pub fn fetch(
    context: &Context,
    graph: &Graph,
    node: &HexNode,
    declared: &[Plugin],
) -> Result<Plugins> {
    let client = Client::new(context.for_fetching()?);
    let prefer = |name: &HexName| {
        let mut known = node.plugins.iter().chain(graph.hex.iter().flat_map(HexNode::with_plugins));
        Preference::Cached(known.find(|pin| pin.name == *name).map(|pin| pin.version.clone()))
    };
    let choose = |wanted: &[Plugin]| -> Result<Vec<Pin>> {
        let chosen = plugins::choose(&client, &node.pin, wanted, &prefer)?;
        Ok(chosen.into_iter().map(|(pin, _)| pin).collect())
    };
    let extends_compiler = |plugin: &Plugin| -> Result<bool> {
        let pins = choose(std::slice::from_ref(plugin))?;
        let own = pins.iter().find(|pin| pin.name == plugin.package);
        Ok(own.map(|pin| client.contents(pin)).transpose()?.is_some_and(|it| it.extends_compiler))
    };
    let (mut wanted, mut is_incomplete) = (Vec::new(), false);
    for plugin in declared {
        let is_wanted = match plugin.usage {
            Usage::Hooked => Ok(true),
            Usage::Scripted | Usage::Unhooked => extends_compiler(plugin),
            Usage::Unused => Ok(false),
        };
        match is_wanted {
            Ok(is_wanted) => wanted.extend(is_wanted.then(|| plugin.clone())),
            // rebar3 too only warns of a plugin that it cannot get.
            Err(error) => {
                let cause = error.diagnostics.first().and_then(|it| it.message.lines().next());
                let (owner, name, cause) = (&node.pin, &plugin.package, cause.unwrap_or_default());
                context.ui.warn(
                    format!("{owner} goes without its rebar3 plugin {name}: {cause}"),
                    "no hook runs it; if the package lacks modules, get it and run `beamtalk clean`",
                );
                is_incomplete = true;
            }
        }
    }
    Ok(Plugins { pins: choose(&wanted)?, is_incomplete })
}
