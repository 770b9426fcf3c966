//! The VM has one name space for modules, and would load whichever of two it found first.

use std::collections::HashMap;
use std::fs;

use super::discovery::is_test;
use crate::build::foreign::Installation;
use crate::build::plan::Plan;
use crate::build::runtime::Runtime;
use crate::diagnostics::Diagnostic;
use crate::erlang::Erlang;
use crate::language::UnitKind;
use crate::naming;

const HEX: &str = "the Hex package";
const OTP: &str = "Erlang/OTP's";

pub fn find(
    plan: &Plan<'_>,
    hex: &Installation<'_>,
    runtime: &Runtime<'_>,
    erlang: &Erlang,
) -> Vec<Diagnostic> {
    let mut definitions: Vec<(String, String)> = Vec::new();
    for (package, module) in hex.modules() {
        definitions.push((module.to_owned(), format!("{HEX} {package}")));
    }
    for unit in &plan.units {
        for file in unit.native.iter().filter(|f| unit.kind != UnitKind::Tests || is_test(f)) {
            let owner = format!("the package {} ({})", unit.package, file.shown);
            definitions.push((file.module.clone(), owner));
        }
    }
    if definitions.is_empty() {
        return Vec::new();
    }
    let runtime = runtime.erlang_modules().into_iter();
    let runtime = runtime.map(|module| (module.to_owned(), "the Beamtalk runtime".to_owned()));
    // Some file systems cannot tell names apart by case.
    let built_in = otp_modules(erlang).into_iter().chain(runtime);
    let mut owners: HashMap<_, _> = built_in.map(|entry| (entry.0.to_lowercase(), entry)).collect();
    let mut clashes = Vec::new();
    for (module, owner) in definitions {
        let first = owners.get(&module.to_lowercase());
        let message = match first {
            Some((name, first)) if *name == module => {
                format!("the module {module} is defined by both {first} and {owner}")
            }
            Some((name, first)) => {
                format!("the modules {name} of {first} and {module} of {owner} differ only by case")
            }
            None if naming::is_class_module(&module) => {
                format!("the module {module} of {owner} has a name that is kept for classes")
            }
            None => {
                owners.insert(module.to_lowercase(), (module, owner));
                continue;
            }
        };
        clashes.push(if !owner.starts_with(HEX) {
            Diagnostic::error(message)
                .with_help("rename the module; starting it with its package's name keeps it apart")
        } else if first.is_some_and(|(_, first)| first.starts_with(OTP)) {
            // OTP takes new names with each release, and the user cannot rename a Hex module.
            owners.insert(module.to_lowercase(), (module, owner));
            Diagnostic::warning(message)
                .with_help("the Hex package's is used, unless OTP starts with its own")
        } else {
            Diagnostic::error(message)
                .with_help("only one of the two can be used: remove the other")
        });
    }
    clashes
}

fn otp_modules(erlang: &Erlang) -> Vec<(String, String)> {
    let list = |folder| fs::read_dir(folder).into_iter().flatten().flatten();
    let mut modules = Vec::new();
    for entry in list(erlang.root.join("lib")) {
        let folder = entry.file_name().to_string_lossy().into_owned();
        // Systems install other libraries here too. A package's module comes before theirs.
        let application = folder.split('-').next().filter(|name| naming::is_otp_application(name));
        let Some(application) = application else { continue };
        for file in list(entry.path().join("ebin")) {
            if let Some(module) = file.file_name().to_string_lossy().strip_suffix(".beam") {
                modules.push((module.to_owned(), format!("{OTP} {application}")));
            }
        }
    }
    modules
}
