//! What the last build knew of each source file, and why that may no longer hold.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::build::Request;
use crate::build::front_end::FrontEnd;
use crate::build::plan::{Plan, UnitPlan};
use crate::diagnostics::Result;
use crate::erlang::Erlang;
use crate::language::{self, Interface};
use crate::project::OutputFolder;
use crate::store::{Digest, Stamp, Written, sealed};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    /// `None` when the file was too new for its stamp to be trusted.
    pub stamp: Option<Stamp>,
    pub source: Digest,
    pub interface: Arc<Interface>,
    /// The compiler's hash of everything that the file could take from other files.
    pub context: [u8; 32],
    pub diagnostics: Vec<language::Diagnostic>,
    pub uses: Vec<language::Use>,
    /// `None` until the file's Core Erlang has been compiled and written.
    pub outputs: Option<Outputs>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Outputs {
    /// The hash of the Core Erlang that they came from.
    pub core: Digest,
    pub beam_file: Written,
    pub core_file: Written,
}

impl Outputs {
    pub fn are_intact(&self, folder: &OutputFolder, module: &str) -> bool {
        self.beam_file.is_intact(&folder.beam_file(module))
            && self.core_file.is_intact(&folder.core_file(module))
    }
}

/// Why a file goes through the front end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Reason {
    #[default]
    New,
    Forced,
    Tool,
    Otp,
    Options,
    Source,
    Context,
    Prerequisite,
    TransformInput,
    Outputs,
}

impl fmt::Display for Reason {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::New => "it has not been built here before",
            Self::Forced => "--force was given",
            Self::Tool => "beamtalk changed, or its records are damaged",
            Self::Otp => "the Erlang/OTP version changed",
            Self::Options => "the compiler's options changed",
            Self::Source => "its source changed",
            Self::Context => "a class that it can see changed",
            Self::Prerequisite => "a header, behaviour or parse transform that it uses changed",
            Self::TransformInput => "something that its parse transform reads or calls changed",
            Self::Outputs => "its output is missing or altered",
        })
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Toolchain {
    otp: String,
    inline: bool,
}

type ByPath = BTreeMap<String, Record>;

/// The records of one unit.
#[derive(Debug, Default)]
pub struct Records {
    pub by_path: ByPath,
    /// The reason to give for a file that has no record.
    pub why_missing: Reason,
    toolchain: Toolchain,
}

impl Records {
    /// One for each unit of `plan`. Records made by another toolchain are dropped.
    pub fn load_all(
        plan: &Plan<'_>,
        request: &Request,
        front_end: &FrontEnd,
        erlang: &Erlang,
    ) -> Vec<Self> {
        let toolchain = Toolchain { otp: erlang.version.clone(), inline: front_end.inlines() };
        let load = |unit: &UnitPlan<'_>| {
            let found = match &unit.home {
                _ if request.force && unit.is_own() => Err(Reason::Forced),
                Some(home) => read(&home.output, &toolchain),
                None => Err(Reason::New),
            };
            let why_missing = found.as_ref().err().copied().unwrap_or_default();
            Self { by_path: found.unwrap_or_default(), why_missing, toolchain: toolchain.clone() }
        };
        plan.units.iter().map(load).collect()
    }

    /// Saves `by_path` in place of these records.
    pub fn replace(&self, folder: &OutputFolder, by_path: &BTreeMap<&str, &Record>) -> Result<()> {
        sealed::write(&folder.records(), tool_key(), &(&self.toolchain, by_path))
    }
}

fn read(folder: &OutputFolder, toolchain: &Toolchain) -> Result<ByPath, Reason> {
    match sealed::read::<(Toolchain, ByPath)>(&folder.records(), tool_key()) {
        None if folder.records().exists() => Err(Reason::Tool),
        None => Err(Reason::New),
        Some((old, _)) if old.otp != toolchain.otp => Err(Reason::Otp),
        Some((old, _)) if old.inline != toolchain.inline => Err(Reason::Options),
        Some((_, by_path)) => Ok(by_path),
    }
}

pub fn tool_key() -> Digest {
    Digest::of(crate::BUILD_ID.as_bytes())
}
