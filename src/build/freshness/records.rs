//! What the last build or check knew of each source file, and why that may no longer hold.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::analysis::FileAnalysis;
use crate::build::Request;
use crate::build::front_end::FrontEnd;
use crate::build::plan::{Plan, UnitPlan};
use crate::diagnostics::{Category, Result};
use crate::erlang::Erlang;
use crate::language::{Dependencies, FileIndex, Finding, Use};
use crate::project::OutputFolder;
use crate::store::{Digest, Stamp, Store, Written, checksummed};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    /// `None` when the file was too new for its stamp to be trusted.
    pub stamp: Option<Stamp>,
    pub source: Digest,
    pub index: Arc<FileIndex>,
    /// What it took from other files.
    pub dependencies: Dependencies,
    pub findings: Vec<Finding>,
    pub lints: Lints,
    pub uses: Vec<Use>,
    /// `None` until the file's Core Erlang has been compiled and written.
    pub outputs: Option<Outputs>,
}

/// A file's lints. They stay encoded, since most commands show none.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Lints {
    categories: BTreeSet<Category>,
    #[serde(with = "serde_bytes")]
    encoded: Vec<u8>,
}

impl Lints {
    pub fn new(lints: &[Finding]) -> Self {
        Self {
            categories: lints.iter().filter_map(|lint| lint.category).collect(),
            encoded: postcard::to_stdvec(lints).unwrap_or_default(),
        }
    }

    /// All of them, if one has a category that `is_wanted`.
    pub fn decode_if(&self, is_wanted: impl Fn(Category) -> bool) -> Vec<Finding> {
        match self.categories.iter().copied().any(is_wanted) {
            true => postcard::from_bytes(&self.encoded).unwrap_or_default(),
            false => Vec::new(),
        }
    }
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
    Unchecked,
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
            Self::Unchecked => "it has not been checked here before",
            Self::Forced => "--force was given",
            Self::Tool => "beamtalk changed, or its records are damaged",
            Self::Otp => "the Erlang/OTP version changed",
            Self::Options => "the compiler's options changed",
            Self::Source => "its source changed",
            Self::Context => "something that it uses from another file changed",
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

    /// For a plan of which nothing is known.
    pub fn none(plan: &Plan<'_>) -> Vec<Self> {
        plan.units.iter().map(|_| Self::default()).collect()
    }

    /// Those of the last `check`. They are in the store, since `check` writes nothing in a package.
    pub fn of_check(store: &Store, unit: &UnitPlan<'_>) -> Self {
        let by_path = check_key(unit).and_then(|key| store.get(key)).unwrap_or_default();
        Self { by_path, why_missing: Reason::Unchecked, ..Self::default() }
    }

    /// A failure costs only time, and `check` should work with a read-only home.
    pub fn save_check(&self, store: &Store, unit: &UnitPlan<'_>, files: &[FileAnalysis]) {
        if let Some((key, records)) = check_key(unit).zip(self.updated(unit, files)) {
            let _ = store.put(key, &records);
        }
    }

    pub fn save(&self, unit: &UnitPlan<'_>, files: &[FileAnalysis]) -> Result<()> {
        match unit.home.as_ref().zip(self.updated(unit, files)) {
            Some((home, records)) => {
                checksummed::write(&home.output.records(), tool_key(), &(&self.toolchain, records))
            }
            None => Ok(()),
        }
    }

    /// The new records, unless they are the same as these.
    fn updated<'a>(
        &self,
        unit: &'a UnitPlan<'_>,
        files: &'a [FileAnalysis],
    ) -> Option<BTreeMap<&'a str, &'a Record>> {
        let has_changed =
            files.len() != self.by_path.len() || files.iter().any(|it| it.reason.is_some());
        let records = unit.files.iter().zip(files);
        let records =
            records.filter_map(|(file, it)| Some((file.path.as_str(), it.record.as_ref()?)));
        has_changed.then(|| records.collect())
    }
}

fn check_key(unit: &UnitPlan<'_>) -> Option<Digest> {
    let records = unit.home.as_ref()?.output.records();
    let place = records.as_os_str().as_encoded_bytes();
    Some(Digest::of_parts([b"check", crate::BUILD_ID.as_bytes(), place]))
}

fn read(folder: &OutputFolder, toolchain: &Toolchain) -> Result<ByPath, Reason> {
    match checksummed::read::<(Toolchain, ByPath)>(&folder.records(), tool_key()) {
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
