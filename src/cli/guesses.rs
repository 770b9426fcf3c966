//! Commands that users of Cargo, Mix, Gleam, rebar3 and npm try, and ours for the same job.

use clap::CommandFactory;
use clap::error::{ContextKind, ContextValue, Error};

use super::Cli;

const INSTALL: &str = "`beamtalk deps add NAME` adds a dependency, and `beamtalk deps fetch` \
                       downloads those of the manifest, as a build does";

fn tip(guess: &str) -> Option<String> {
    // Mix writes `deps.get` where we write `deps fetch`.
    let ours = match guess.strip_prefix("deps.").unwrap_or(guess) {
        "install" | "i" => return Some(INSTALL.to_owned()),
        "add" => "deps add",
        "remove" | "rm" | "uninstall" => "deps remove",
        "update" | "upgrade" => "deps update",
        "fetch" | "get" | "get-deps" | "download" | "ci" => "deps fetch",
        "tree" => "deps tree",
        "list" | "ls" => "deps list",
        "why" | "explain" => "deps why",
        "outdated" | "hex.outdated" => "deps outdated",
        "compile" | "make" | "b" => "build",
        "escriptize" | "escript" | "escript.build" => "build --escript",
        "c" | "dialyzer" => "check",
        "clippy" | "credo" => "lint",
        "fix" => "lint --fix",
        "format" => "fmt",
        "start" | "r" => "run",
        "run-script" => "script",
        "eunit" | "ct" | "t" => "test",
        "shell" | "console" => "repl",
        "create" => "new",
        "pack" | "hex.build" => "package",
        "hex.publish" => "publish",
        _ => return None,
    };
    Some(format!("the command for that is `beamtalk {ours}`"))
}

/// Replaces clap's suggestion by spelling, if the unknown command is a known guess.
pub fn add_tip(mut error: Error) -> Error {
    if let Some(ContextValue::String(guess)) = error.get(ContextKind::InvalidSubcommand)
        && let Some(tip) = tip(guess)
        && is_at_top_or_in_deps()
    {
        error.remove(ContextKind::SuggestedSubcommand);
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    }
    error
}

/// `beamtalk cache add` is no guess at `deps add`.
fn is_at_top_or_in_deps() -> bool {
    let understood = Cli::command().ignore_errors(true).try_get_matches();
    understood.is_ok_and(|matches| matches!(matches.subcommand_name(), None | Some("deps")))
}
