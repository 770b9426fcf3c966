use crate::support::Sandbox;

fn with_ui(needs: &str, expression: &str) -> Sandbox {
    let sandbox = Sandbox::app(needs, expression);
    let tags = "[visibility]\npub = ['src/lib.bt']\nlab = ['src/lab/**']\ndefault = 'inner'";
    sandbox.library("ui", "1.0.0", tags);
    sandbox
        .with("../ui/src/lab/dial.bt", "Value subclass: Dial\n")
        .with("../ui/src/gear.bt", "Value subclass: Gear\n")
}

#[test]
fn the_roots_own_violations_warn_and_check_policy_lists_them() {
    let sandbox = with_ui("ui = { path = '../ui' }", "#(UiLib, Dial, Gear) size");
    for _ in 0..2 {
        sandbox
            .beamtalk(&["build"])
            .succeeds()
            .stderr_has("warning: app uses `Dial`")
            .stderr_lacks("`UiLib`");
    }
    sandbox.beamtalk(&["check-policy"]).fails().stdout_is(
        "src/main.bt:2:45: app uses `Dial` of ui, which is tagged `lab`\n\
         src/main.bt:2:51: app uses `Gear` of ui, which is tagged `inner`\n",
    );
    sandbox.depend_on("ui = { path = '../ui', allow = ['lab', 'inner'] }");
    sandbox.beamtalk(&["build"]).succeeds().stderr_lacks("warning");
    sandbox.beamtalk(&["check-policy"]).succeeds().stdout_is("");
}

#[test]
fn a_dependency_that_violates_is_refused_at_any_depth() {
    let sandbox =
        with_ui("top = { path = '../top' }\nui = { git = '$UP/ui', allow = ['lab'] }", "1");
    sandbox.commit("ui");
    sandbox.write("../mid/src/knob.bt", "Dial subclass: Knob\n");
    sandbox.tag("mid", "1.0.0", "ui = { git = '$UP/ui' }");
    sandbox.library("top", "1.0.0", "mid = { git = '$UP/mid' }");
    let refused = || sandbox.beamtalk(&["build"]).fails().stderr_has("error: mid uses `Dial`");
    refused().stderr_has("--ignore-policy").stderr_has("knob.bt:1:1");
    sandbox.beamtalk(&["run", "--ignore-policy"]).succeeds().stdout_is("1\n");
    refused();
    sandbox.beamtalk(&["check-policy"]).fails().stdout_has("knob.bt:1:1: mid uses `Dial`");
}
