//! The rebar3 plugins that a package names, and which of them its build needs.

use serde::{Deserialize, Serialize};

use crate::erlang::Term;
use crate::project::HexName;

/// The steps of rebar3 whose hooks run in a build.
const COMPILE_STEPS: &[&str] = &["compile", "app_compile", "erlc_compile"];
/// Plugins that serve a package's authors, and never its build.
const AUTHORS_PLUGINS: &str = "hex rebar3_hex rebar3_ex_doc rebar3_edoc_extensions erlfmt \
    rebar3_format rebar3_efmt steamroller rebar3_lint rebar3_hank rebar3_gradualizer geas_rebar3 \
    rebar3_proper rebar3_eqc eqc_rebar coveralls covertool rebar_covertool rebar3_codecov \
    rebar3_auto rebar3_run rebar3_bench rebar3_depup rebar3_appup_plugin rebar_alias";
const PORT_COMPILER: &str = "pc";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Plugin {
    pub package: HexName,
    pub requirement: Option<String>,
    pub usage: Usage,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Usage {
    /// A compile hook runs it.
    Hooked,
    /// A script names it beside hooks. Only running the script tells whether it is used.
    Scripted,
    /// It matters only if it adds a compiler when it is loaded.
    Unhooked,
    /// A tool of the package's authors.
    Unused,
}

impl Plugin {
    /// The plugins that a `rebar.config` names. A profile may repeat the key.
    pub fn all_in(config: &[Term]) -> Vec<Self> {
        let declared = lists(config, "plugins").filter_map(|term| Some((head(term)?, term)));
        let declared: Vec<_> = declared.collect();
        let providers = compile_hooks(config);
        // A provider need not have its plugin's name. If one matches no plugin, any may supply it.
        let all_are_named = providers.iter().all(|it| declared.iter().any(|(name, _)| name == it));
        let plugin = |&(name, term): &(&str, &Term)| {
            let usage = match is_authors(name) {
                _ if providers.contains(&name) => Usage::Hooked,
                true => Usage::Unused,
                false if all_are_named => Usage::Unhooked,
                false => Usage::Hooked,
            };
            Self::read(term, usage)
        };
        declared.iter().filter_map(plugin).collect()
    }

    /// Guesses the plugins from the text of `rebar.config.script`, so that they can be locked too.
    pub(super) fn all_in_script(script: &str, declared: &[Self]) -> Vec<Self> {
        let starts = script.match_indices("{plugins").map(|(start, _)| &script[start..]);
        let mut plugins = Self::all_in(&Vec::from_iter(starts.filter_map(Term::read_first)));
        let mut words = script.split(|c: char| !c.is_alphanumeric() && c != '_');
        if words.any(|word| word == PORT_COMPILER) {
            let mut named = declared.iter().filter(|it| it.package.as_str() == PORT_COMPILER);
            plugins.extend(named.next().cloned());
            plugins.extend(Self::read(&Term::atom(PORT_COMPILER), Usage::Scripted));
        }
        for plugin in plugins.iter_mut().filter(|plugin| plugin.usage == Usage::Unhooked) {
            if script.contains("provider_hooks") || plugin.package.as_str() == PORT_COMPILER {
                plugin.usage = Usage::Scripted;
            }
        }
        plugins
    }

    /// `name`, `{name, "~> 1.0"}`, `{name, {pkg, other}}` and so on. All are taken from Hex.
    fn read(term: &Term, usage: Usage) -> Option<Self> {
        let details = term.as_tuple().unwrap_or_default();
        let package = Term::look_up(details, "pkg").and_then(Term::as_atom).or(head(term))?;
        let requirement = details.get(1).and_then(Term::to_text);
        Some(Self { package: HexName::parse(package).ok()?, requirement, usage })
    }
}

/// Whether settings run a command or a plugin in a build, on some platform.
pub(super) fn has_compile_hook(config: &[Term]) -> bool {
    let commands = lists(config, "pre_hooks").chain(lists(config, "post_hooks"));
    let mut parts = commands.filter_map(Term::as_tuple).flatten().filter_map(Term::as_atom);
    parts.any(|step| COMPILE_STEPS.contains(&step)) || !compile_hooks(config).is_empty()
}

/// The providers that run in a build, each by its namespace or else its name.
fn compile_hooks(config: &[Term]) -> Vec<&str> {
    let stages = lists(config, "provider_hooks").filter_map(|it| it.as_tuple()?.last()?.as_list());
    let provider = |hook| match Term::as_tuple(hook)? {
        [step, provider] if COMPILE_STEPS.contains(&step.as_atom()?) => head(provider),
        _ => None,
    };
    stages.flatten().filter_map(provider).collect()
}

fn is_authors(name: &str) -> bool {
    AUTHORS_PLUGINS.split(' ').any(|tool| tool == name)
}

/// The atom that `term` is, or starts with.
fn head(term: &Term) -> Option<&str> {
    term.as_tuple().and_then(<[Term]>::first).unwrap_or(term).as_atom()
}

/// The items of every list under `key`.
pub(super) fn lists<'a>(pairs: &'a [Term], key: &str) -> impl Iterator<Item = &'a Term> {
    pairs.chunks(1).filter_map(move |pair| Term::look_up(pair, key)?.as_list()).flatten()
}
