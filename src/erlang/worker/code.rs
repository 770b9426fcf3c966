//! The worker's own Erlang. The first start with each OTP compiles it, and it is kept in the store.

use std::path::PathBuf;
use std::process::Command;

use crate::diagnostics::Result;
use crate::erlang::{Erlang, Term};
use crate::platform::files;
use crate::store::{Digest, Store};

macro_rules! modules {
    ($($folder:literal / $name:literal),*) => {
        [$(($name, include_str!(concat!("../../../runtime/", $folder, "/", $name, ".erl")))),*]
    };
}

pub const MODULES: [(&str, &str); 10] = modules![
    "worker" / "beamtalk_worker",
    "worker" / "beamtalk_worker_config",
    "worker" / "beamtalk_worker_interface",
    "worker" / "beamtalk_worker_job",
    "worker" / "beamtalk_worker_reads",
    "worker" / "beamtalk_worker_recipe",
    "worker" / "beamtalk_worker_scan",
    "worker" / "beamtalk_worker_types",
    // The types of results follow the runtime's own rules for charlists.
    "beamtalk_runtime/interop" / "beamtalk_charlist",
    "beamtalk_runtime/interop" / "beamtalk_charlist_spec"
];
/// Compiles each of `Names` in a process of its own, then serves.
const BOOTSTRAP: &str = r#"
    Compile = fun(Name) ->
        Source = code:where_is_file(Name ++ ".erl"),
        {ok, Module, Beam} = compile:noenv_file(Source, [binary, deterministic, report_errors]),
        {module, Module} = code:load_binary(Module, Source, Beam),
        exit({compiled, Beam})
    end,
    Await = fun({_, Monitor}) ->
        receive {'DOWN', Monitor, _, _, Outcome} -> {compiled, Beam} = Outcome, Beam end
    end,
    Started = [spawn_monitor(fun() -> Compile(Name) end) || Name <- Names],
    beamtalk_worker:bootstrap(lists:map(Await, Started))."#;

pub struct Code {
    pub key: Digest,
    pub folder: PathBuf,
    pub is_compiled: bool,
}

/// Covers the compiler and its options, which are in the worker's source.
pub fn fingerprint(erlang: &Erlang) -> Digest {
    let sources = MODULES.map(|(_, source)| source.as_bytes());
    Digest::of_parts(sources.into_iter().chain([erlang.version.as_bytes()]))
}

impl Code {
    pub fn install(erlang: &Erlang, store: &Store) -> Result<Self> {
        let key = fingerprint(erlang);
        let folder = store.folder("worker", key);
        let compiled = store.get::<Vec<Vec<u8>>>(key).filter(|beams| beams.len() == MODULES.len());
        for (index, (module, source)) in MODULES.into_iter().enumerate() {
            let (name, contents) = match &compiled {
                Some(beams) => (format!("{module}.beam"), &beams[index][..]),
                None => (format!("{module}.erl"), source.as_bytes()),
            };
            files::write_if_changed(&folder.join(name), contents).map_err(Store::advise)?;
        }
        Ok(Self { key, folder, is_compiled: compiled.is_some() })
    }

    /// A VM that calls `function`, or else first compiles the worker and then serves.
    pub fn command(&self, erlang: &Erlang, function: &str) -> Command {
        let mut command = erlang.isolated_command();
        // Idle schedulers that spin would take cores from the busy ones.
        command.args(["+sbwt", "none", "+sbwtdcpu", "none", "+sbwtdio", "none", "-noinput"]);
        command.arg("-pa").arg(&self.folder);
        let names = Term::list(MODULES.map(|(name, _)| Term::string(name)));
        match self.is_compiled {
            true => command.args(["-s", "beamtalk_worker", function]),
            false => command.arg("-eval").arg(format!("Names = {names},{BOOTSTRAP}")),
        };
        command
    }
}
