//! A build redoes exactly what is stale.

use std::fs::{self, File};
use std::time::SystemTime;

use crate::support::{Outcome, Run, Sandbox};

const BASE_BEAM: &str = "_build/dev/ebin/bt@shop@base.beam";

fn base(answer: u32) -> String {
    format!("Object subclass: Base\n  class answer => {answer}\n")
}

fn built_shop() -> Sandbox {
    let sandbox = Sandbox::package("shop")
        .with("src/base.bt", base(1))
        .with("src/derived.bt", "Base subclass: Derived\n  class twice => self answer * 2\n");
    sandbox.beamtalk(&["build"]).succeeds();
    sandbox
}

fn compiled(outcome: &Outcome) -> Vec<&str> {
    let lines = outcome.stderr.lines();
    lines.filter_map(|line| line.strip_prefix("  Compiling ")?.split(' ').next()).collect()
}

#[track_caller]
fn rebuilds(sandbox: &Sandbox, files: &[&str]) -> Outcome {
    let outcome = sandbox.beamtalk(&["build", "--verbose"]).succeeds();
    assert_eq!(compiled(&outcome), files, "{}", outcome.stderr);
    outcome
}

fn set_modified(sandbox: &Sandbox, path: &str, time: SystemTime) {
    File::open(sandbox.path(path)).unwrap().set_modified(time).unwrap();
}

fn write_times(sandbox: &Sandbox) -> Vec<SystemTime> {
    let entries = walkdir::WalkDir::new(sandbox.path("_build")).sort_by_file_name().into_iter();
    entries.map(|entry| entry.unwrap().metadata().unwrap().modified().unwrap()).collect()
}

#[test]
fn a_build_with_nothing_to_do_starts_no_vm_and_writes_nothing() {
    let sandbox = built_shop();
    let before = write_times(&sandbox);
    set_modified(&sandbox, "src/base.bt", SystemTime::now());
    assert_eq!(sandbox.count_vms(&["build"]), 0);
    rebuilds(&sandbox, &[]).stderr_lacks("Generating");
    assert_eq!(write_times(&sandbox), before);
}

#[test]
fn one_vm_compiles_a_whole_build_and_a_deleted_build_folder_needs_none() {
    let sandbox = built_shop();
    for name in ["One", "Two", "Three"] {
        sandbox.write(&format!("src/{name}.bt"), sandbox.novel_class(name));
    }
    assert_eq!(sandbox.count_vms(&["build"]), 1);
    sandbox.beamtalk(&["clean"]).succeeds();
    assert_eq!(sandbox.count_vms(&["build"]), 0);
    assert!(sandbox.exists("_build/dev/ebin/bt@shop@three.beam"));
    assert_eq!(sandbox.count_vms(&["build", "--force"]), 1);
}

#[test]
fn editing_a_method_body_recompiles_one_file() {
    let sandbox = built_shop();
    sandbox.write("src/base.bt", base(2));
    rebuilds(&sandbox, &["base.bt"]).stderr_has("because its source changed");
}

#[test]
fn an_edit_that_leaves_the_code_the_same_compiles_nothing() {
    let sandbox = built_shop();
    sandbox.write("src/base.bt", base(1) + "// A last word.\n");
    rebuilds(&sandbox, &[]);
    sandbox.write("src/other.bt", "Object subclass: Other\n");
    rebuilds(&sandbox, &["other.bt"]);
}

#[test]
fn an_edit_that_keeps_the_size_and_the_time_is_seen() {
    let sandbox = built_shop();
    // This build records the stamp of a file that has settled.
    std::thread::sleep(std::time::Duration::from_millis(100));
    sandbox.beamtalk(&["build", "--force"]).succeeds();
    let modified = fs::metadata(sandbox.path("src/base.bt")).unwrap().modified().unwrap();
    sandbox.write("src/base.bt", base(7));
    set_modified(&sandbox, "src/base.bt", modified);
    rebuilds(&sandbox, &["base.bt"]);
}

#[test]
fn a_source_saved_during_a_build_is_compiled_by_the_next() {
    let sandbox = built_shop().with("saved_later", base(3));
    sandbox.write("src/base.bt", base(2));
    let save = r#"case "$*" in *beamtalk_worker*) cp saved_later src/base.bt ;; esac"#;
    sandbox.command_with_erl_wrapper(save, &["build", "--force"]).run().succeeds();
    assert_eq!(sandbox.read("src/base.bt"), base(3));
    rebuilds(&sandbox, &["base.bt"]);
}

#[test]
fn a_deleted_source_leaves_no_trace_and_a_restored_one_returns() {
    let sandbox = built_shop();
    fs::rename(sandbox.path("src/derived.bt"), sandbox.path("aside")).unwrap();
    rebuilds(&sandbox, &[]).stderr_has("Generating shop.app");
    assert!(!sandbox.exists("_build/dev/ebin/bt@shop@derived.beam"));
    assert!(!sandbox.exists("_build/dev/core/bt@shop@derived.core"));
    assert!(!sandbox.read("_build/dev/ebin/shop.app").contains("erived"));
    fs::rename(sandbox.path("aside"), sandbox.path("src/derived.bt")).unwrap();
    rebuilds(&sandbox, &["derived.bt"]);
}

#[test]
fn a_renamed_package_leaves_no_trace() {
    let sandbox = built_shop();
    sandbox.write("beamtalk.toml", sandbox.read("beamtalk.toml").replace("shop", "mall"));
    rebuilds(&sandbox, &["base.bt", "derived.bt"]);
    for gone in [BASE_BEAM, "_build/dev/ebin/shop.app", "_build/dev/lib/shop"] {
        assert!(!sandbox.exists(gone), "{gone}");
    }
}

#[test]
fn a_file_broken_by_another_fails_every_build_until_mended() {
    let sandbox = built_shop();
    sandbox.write("src/base.bt", format!("sealed {}", base(1)));
    for _ in 0..2 {
        sandbox.beamtalk(&["build"]).fails().stderr_has("src/derived.bt:1:1");
    }
    sandbox.write("src/base.bt", base(1));
    rebuilds(&sandbox, &[]);
}

#[test]
fn damaged_outputs_are_repaired() {
    let sandbox = built_shop();
    for path in [
        BASE_BEAM,
        "_build/dev/core/bt@shop@base.core",
        "_build/dev/ebin/shop.app",
        "_build/dev/lib/beamtalk_stdlib/ebin/bt@stdlib@list.beam",
    ] {
        let whole = fs::read(sandbox.path(path)).unwrap();
        sandbox.write(path, &whole[..20]);
        sandbox.beamtalk(&["build"]).succeeds();
        assert!(fs::read(sandbox.path(path)).unwrap() == whole, "{path}");
    }
    sandbox.write("_build/dev/.records", "rubbish");
    rebuilds(&sandbox, &["base.bt", "derived.bt"]).stderr_has("damaged");
}
