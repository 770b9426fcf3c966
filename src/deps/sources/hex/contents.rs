//! How a Hex package is built, as read from its tarball. Its record does not say.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::Pin;
use super::error::{HexError, Result};
use super::plugin::{self, Plugin};
use super::tarball::Tarball;
use crate::erlang::Term;
use crate::project::hex_name;

/// A plugin whose source has one of these changes compilation even if no hook calls it.
const COMPILER_EXTENSIONS: &[&str] =
    &["pend_compilers(", "rebar_state:compilers(", "add_project_builder(", "\nparse_transform("];

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Contents {
    /// The OTP application, whose name may differ from the package's.
    pub application: String,
    /// As far as they can be known without running a script.
    pub plugins: Vec<Plugin>,
    /// Whether it has compile hooks, or a script that may add some.
    pub may_need_rebar3: bool,
    /// Whether its code or settings name a parse transform.
    pub may_use_transform: bool,
    /// Whether, as a plugin, it would change how rebar3 compiles.
    pub extends_compiler: bool,
}

impl Contents {
    /// Fails for a package that rebar3 cannot build, since rebar3 would skip it with no error.
    pub fn of(pin: &Pin, tarball: &Tarball) -> Result<Self> {
        let application = Term::look_up(&tarball.metadata, "app").and_then(Term::to_text);
        let application = application.unwrap_or(pin.name.to_string());
        if !hex_name::is_plain(&application) {
            return Err(HexError::InvalidApplication { release: pin.to_string(), application });
        }
        let text = |path: &str| tarball.file(path).map(String::from_utf8_lossy);
        // `src_dirs` may name any folder.
        let names = [".app.src", ".app.src.script"].map(|ending| application.clone() + ending);
        let mut sources = tarball.paths().filter(|path| names.iter().any(|it| path.ends_with(it)));
        let app_file = sources.find_map(|path| text(path.to_str()?));
        let app_file = app_file.or_else(|| text(&format!("ebin/{application}.app")));
        let tools = Term::look_up(&tarball.metadata, "build_tools").and_then(Term::as_list);
        let tools: Vec<String> = tools.into_iter().flatten().filter_map(Term::to_text).collect();
        let only_mix = tools == ["mix"] || tools.is_empty() && text("rebar.config").is_none();
        let has_elixir = tarball.paths().any(|path| path.extension() == Some("ex".as_ref()));
        let needs_elixir = match &app_file {
            Some(app_file) => has_elixir && only_mix || starts_elixir(app_file),
            None => has_elixir || text("mix.exs").is_some() || tools.contains(&"mix".to_owned()),
        };
        if needs_elixir {
            return Err(HexError::NeedsElixir { release: pin.to_string() });
        }
        if app_file.is_none() {
            return Err(HexError::NoApplication { release: pin.to_string(), application });
        }
        let config = with_prod_profile(Term::consult(&text("rebar.config").unwrap_or_default()));
        let script = text("rebar.config.script").unwrap_or_default();
        let mut plugins = Plugin::all_in(&config);
        plugins.extend(Plugin::all_in_script(&script, &plugins));
        let holds = |kinds: &[&str], marks: &[&str]| {
            let is_wanted =
                |path: &&Path| kinds.iter().any(|it| path.extension() == Some(it.as_ref()));
            let mut texts =
                tarball.paths().filter(is_wanted).filter_map(|path| text(path.to_str()?));
            texts.any(|text| marks.iter().any(|mark| text.contains(mark)))
        };
        Ok(Self {
            application,
            plugins,
            may_need_rebar3: plugin::has_compile_hook(&config) || script.contains("_hooks"),
            may_use_transform: holds(&["erl", "hrl", "config", "script"], &["parse_transform"]),
            extends_compiler: holds(&["erl"], COMPILER_EXTENSIONS),
        })
    }
}

fn with_prod_profile(config: Vec<Term>) -> Vec<Term> {
    let profiles: Vec<_> = plugin::lists(&config, "profiles").cloned().collect();
    config.into_iter().chain(plugin::lists(&profiles, "prod").cloned()).collect()
}

fn starts_elixir(app_file: &str) -> bool {
    let terms = Term::consult(app_file);
    let properties = terms.first().and_then(|term| term.as_tuple()?.last()?.as_list());
    let mut started = plugin::lists(properties.unwrap_or_default(), "applications");
    started.any(|name| name.as_atom() == Some("elixir"))
}
