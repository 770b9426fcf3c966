//! What a tarball says of how it is built, which its record does not.

use serde::{Deserialize, Serialize};

use super::tarball::Tarball;
use super::{HexName, Pin, name};
use crate::beam::{Term, Token, tokens};
use crate::error::{Error, Result};

/// The steps of rebar3 whose hooks run in a build.
const COMPILE_STEPS: &[&str] = &["compile", "app_compile", "erlc_compile"];
/// Plugins that serve a package's authors, and never its build.
const AUTHORS_PLUGINS: &str = "hex rebar3_hex rebar3_ex_doc erlfmt rebar3_format rebar3_lint \
    rebar3_hank rebar3_proper coveralls covertool";
const PORT_COMPILER: &str = "pc";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Contents {
    /// The OTP application, whose name may differ from the package's.
    pub application: String,
    pub plugins: Vec<Plugin>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Plugin {
    pub package: HexName,
    pub requirement: Option<String>,
}

impl Contents {
    /// Refuses what rebar3 would skip in silence.
    pub(super) fn of(pin: &Pin, tarball: &Tarball) -> Result<Self> {
        let refuse = |why: &str, help: &str| {
            Err(Error::new(format!("the Hex package {pin} {why}")).with_help(help))
        };
        let application = Term::look_up(&tarball.metadata, "app").and_then(Term::to_text);
        let application = application.unwrap_or(pin.name.to_string());
        if !name::is_plain(&application) {
            return refuse(&format!("names its application '{application}'"), "tell its authors");
        }
        let text = |path: &str| tarball.file(path).map(String::from_utf8_lossy);
        let app_files = ["src/APP.app.src", "src/APP.app.src.script", "ebin/APP.app"];
        let app_file = app_files.iter().find_map(|path| text(&path.replace("APP", &application)));
        let tools = Term::look_up(&tarball.metadata, "build_tools").and_then(Term::as_list);
        let tools: Vec<String> = tools.into_iter().flatten().filter_map(Term::to_text).collect();
        let only_mix = tools == ["mix"] || tools.is_empty() && text("rebar.config").is_none();
        let has_elixir = tarball.paths().any(|path| path.extension() == Some("ex".as_ref()));
        let needs_elixir = match &app_file {
            Some(app_file) => has_elixir && only_mix || starts_elixir(app_file),
            None => has_elixir || text("mix.exs").is_some() || tools.contains(&"mix".to_owned()),
        };
        if needs_elixir {
            let help = "only packages that rebar3 can build are supported: look for one in Erlang";
            return refuse("needs Elixir and Mix to build", help);
        }
        if app_file.is_none() {
            let why = format!("has no src/{application}.app.src, so rebar3 cannot build it");
            return refuse(&why, "choose another version, or another package");
        }
        let config = Term::consult(&text("rebar.config").unwrap_or_default());
        let script = text("rebar.config.script").unwrap_or_default();
        Ok(Self { application, plugins: plugins(&config, &script) })
    }
}

fn starts_elixir(app_file: &str) -> bool {
    let terms = Term::consult(app_file);
    let properties = terms.first().and_then(|term| term.as_tuple()?.last()?.as_list());
    list(properties.unwrap_or_default(), "applications").contains(&Term::atom("elixir"))
}

/// Only those that a build runs, since many packages also list their authors' tools.
fn plugins(config: &[Term], script: &str) -> Vec<Plugin> {
    let mut declared: Vec<Plugin> = list(config, "plugins").iter().filter_map(plugin).collect();
    let stages = list(config, "provider_hooks");
    let hooks = list(stages, "pre").iter().chain(list(stages, "post"));
    let mut providers: Vec<&str> = hooks
        .filter_map(|hook| match hook.as_tuple()? {
            [step, provider] if COMPILE_STEPS.contains(&step.as_atom()?) => head(provider),
            _ => None,
        })
        .collect();
    // A script cannot be read without running it. The one that is common sets up `pc`.
    if tokens(script).contains(&Token::Atom(PORT_COMPILER.to_owned())) {
        providers.push(PORT_COMPILER);
        if declared.iter().all(|plugin| plugin.package.as_str() != PORT_COMPILER) {
            declared.extend(plugin(&Term::atom(PORT_COMPILER)));
        }
    }
    let is_declared = |name: &&str| declared.iter().any(|plugin| plugin.package.as_str() == *name);
    let all_are_named = providers.iter().all(is_declared);
    declared.retain(|plugin| match plugin.package.as_str() {
        name if all_are_named => providers.contains(&name),
        name => AUTHORS_PLUGINS.split(' ').all(|tool| tool != name),
    });
    declared
}

/// `name`, `{name, "~> 1.0"}`, `{name, {pkg, other}}` and so on. One from git is taken from Hex.
fn plugin(term: &Term) -> Option<Plugin> {
    let details = term.as_tuple().unwrap_or_default();
    let package = Term::look_up(details, "pkg").and_then(Term::as_atom).or(head(term))?;
    let requirement = details.get(1).and_then(Term::to_text);
    Some(Plugin { package: HexName::parse(package).ok()?, requirement })
}

/// The atom that `term` is, or starts with.
fn head(term: &Term) -> Option<&str> {
    term.as_tuple().and_then(<[Term]>::first).unwrap_or(term).as_atom()
}

fn list<'a>(pairs: &'a [Term], key: &str) -> &'a [Term] {
    Term::look_up(pairs, key).and_then(Term::as_list).unwrap_or_default()
}
