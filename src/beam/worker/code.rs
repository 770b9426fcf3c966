//! The worker's own Erlang. The first start with each OTP compiles it, and it is kept in the store.

use std::path::PathBuf;
use std::process::Command;

use crate::beam::Erlang;
use crate::error::Result;
use crate::files;
use crate::store::{Digest, Store};

pub const MODULES: [(&str, &str); 2] = [
    ("beamtalk_worker", include_str!("../../../runtime/worker/beamtalk_worker.erl")),
    ("beamtalk_worker_job", include_str!("../../../runtime/worker/beamtalk_worker_job.erl")),
];
const BOOTSTRAP: &str = r#"
    Load = fun(Name) ->
        Source = code:where_is_file(Name),
        {ok, Module, Beam} = compile:noenv_file(Source, [binary, deterministic, report_errors]),
        {module, Module} = code:load_binary(Module, Source, Beam),
        Beam
    end,
    beamtalk_worker:bootstrap([Load("beamtalk_worker.erl"), Load("beamtalk_worker_job.erl")])."#;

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
        let compiled = store.get::<[Vec<u8>; 2]>(key);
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
        match self.is_compiled {
            true => command.args(["-s", "beamtalk_worker", function]),
            false => command.args(["-eval", BOOTSTRAP]),
        };
        command
    }
}
