//! Folders of sources that have no manifest.

use crate::support::{Run, Sandbox, manifest};

fn sketches() -> Sandbox {
    Sandbox::new()
        .with("sketch/shape.bt", "Value subclass: Shape\n  sides => 0\n")
        .with(
            "sketch/more/RightAngle.bt",
            "Shape subclass: RightAngle\n  class twin => Shape new\n",
        )
        .with("sketch/vendor/beamtalk.toml", manifest("vendor", "1.0.0", ""))
        .with("sketch/vendor/src/broken.bt", "(")
        .with("sketch/build/mine.txt", "kept")
}

#[test]
fn a_folder_compiles_together_into_its_build_folder() {
    for (folder, arguments, shown) in [
        (".", &["build", "sketch"][..], "sketch/build/"),
        ("sketch", &["build", "."], "./build/"),
        ("sketch", &["build"], "build/"),
    ] {
        let sandbox = sketches();
        let built = sandbox.command(arguments).current_dir(sandbox.path(folder)).run().succeeds();
        built.stderr_has(&format!("2 modules in {shown}\n")).stderr_lacks("warning");
        for file in ["shape.beam", "right_angle.beam", "mine.txt"] {
            assert!(sandbox.exists(&format!("sketch/build/{file}")), "{file}");
        }
    }
}

#[test]
fn what_cannot_be_built_is_named() {
    let sandbox = sketches().with("notes/todo.txt", "");
    sandbox.beamtalk(&["check", "sketch"]).succeeds().stderr_has("no errors in 2 files");
    sandbox.beamtalk(&["build"]).fails().stderr_has("no beamtalk.toml");
    sandbox.beamtalk(&["build", "notes"]).fails().stderr_has("notes has no .bt file");
    sandbox.write("sketch/more/shape.bt", "Value subclass: Other\n");
    sandbox.write("sketch/more/slip.bt", "Object subclass: Slip\n  go => 1 + )\n");
    (sandbox.beamtalk(&["build", "sketch"]).fails())
        .stderr_has("sketch/more/shape.bt and sketch/shape.bt are both module shape")
        .stderr_has("sketch/more/slip.bt:2:13");
    assert!(!sandbox.exists("sketch/build/shape.beam"));
}
