//! What `build` prints, and what it leaves in `_build`.

use std::fs;
use std::os::unix::fs::symlink;

use crate::support::{Run, Sandbox};

const TILL: &str = "Object subclass: TillRoll\n  class total => 42\n";

fn shop() -> Sandbox {
    Sandbox::package("shop").with("src/TillRoll.bt", TILL)
}

fn application(supervisor: &str) -> Sandbox {
    let sandbox =
        shop().with("src/shop_sup.bt", "Supervisor subclass: ShopSup\n  class children => #()\n");
    let manifest = sandbox.read("beamtalk.toml");
    sandbox
        .with("beamtalk.toml", format!("{manifest}[application]\nsupervisor = \"{supervisor}\"\n"))
}

#[test]
fn a_build_reports_each_step_on_stderr() {
    let sandbox = Sandbox::package("shop");
    sandbox.write("src/util/HTTPMath.bt", sandbox.novel_class("Sums"));
    let outcome = sandbox.beamtalk(&["build"]).succeeds().stdout_is("");
    let is_about_runtime = |line: &&str| line.contains("the runtime");
    assert_eq!(
        outcome.stderr.lines().filter(|line| !is_about_runtime(line)).collect::<Vec<_>>(),
        [
            "Building shop v0.1.0",
            "  Compiling util/HTTPMath.bt → bt@shop@util@httpmath",
            "  Generating shop.app",
            "Build complete: 1 module in _build/dev/ebin/",
        ]
    );
    assert!(sandbox.exists("_build/dev/ebin/bt@shop@util@httpmath.beam"));
    let core = sandbox.read("_build/dev/core/bt@shop@util@httpmath.core");
    assert!(core.contains("module 'bt@shop@util@httpmath'"), "{core}");
    assert_eq!(sandbox.beamtalk(&["--quiet", "build", "--force"]).succeeds().stderr, "");
}

#[test]
fn the_app_file_describes_the_package_and_none_of_its_tests() {
    let sandbox = shop()
        .with("src/priced.bt", "Protocol define: Priced\n  price -> Integer\n")
        .with("src/cents.bt", "Integer >> cents => self * 100\n")
        .with("test/till_roll.bt", "TestCase subclass: TillTest\n  testIt => self assert: true\n");
    sandbox.beamtalk(&["test"]).succeeds();
    let consult = r#"{ok, [{application, shop, P}]} = file:consult("_build/dev/ebin/shop.app"), P"#;
    sandbox
        .erlang(consult)
        .stdout_has(r#"{vsn,"0.1.0"}"#)
        .stdout_has("{modules,[bt@shop@cents,bt@shop@priced,bt@shop@till_roll]}")
        .stdout_has("{applications,[kernel,stdlib,beamtalk_runtime]}")
        .stdout_has("{classes,[{bt@shop@till_roll,'TillRoll','Object'}]},{native_modules,[]}")
        .stdout_has("{protocols,[{bt@shop@priced,'Priced'}]},{extensions,[bt@shop@cents]}");
    assert_eq!(fs::read_dir(sandbox.path("_build/dev/ebin")).unwrap().count(), 4);
}

#[test]
fn awkward_text_reads_back_from_the_app_file() {
    let manifest = r#"package = { name = "end", version = "1.0.0", description = "\"}].\\\né😀" }"#;
    let sandbox = Sandbox::new().with("beamtalk.toml", manifest);
    sandbox.beamtalk(&["build"]).succeeds();
    sandbox
        .erlang("ok = application:load('end'), application:get_key('end', description)")
        .stdout_is("{ok,[34,125,93,46,92,10,233,128512]}");
}

#[test]
fn plain_erlang_starts_the_application_after_its_folder_is_renamed() {
    let mut sandbox = application("ShopSup").with("priv/motto", "open late");
    sandbox.beamtalk(&["build"]).succeeds();
    let renamed = sandbox.root.with_file_name("my app (v2), café");
    fs::rename(&sandbox.root, &renamed).unwrap();
    sandbox.root = renamed;
    sandbox
        .erlang("application:ensure_all_started(shop)")
        .stdout_is("{ok,[beamtalk_stdlib,beamtalk_runtime,shop]}");
    sandbox
        .erlang(r#"file:read_file(code:priv_dir(shop) ++ "/motto")"#)
        .stdout_is(r#"{ok,<<"open late">>}"#);
    sandbox.beamtalk(&["build"]).succeeds().stderr_lacks("Compiling");
    sandbox.command(&["build", "--force"]).env("LC_ALL", "C").run().succeeds();
    sandbox.command(&["run", "TillRoll", "total"]).env("LC_ALL", "C").run().succeeds();
}

#[test]
fn the_supervisor_must_be_a_supervisor_of_this_package() {
    let outcome = application("ShopSpu").beamtalk(&["build"]).fails();
    outcome.stderr_has("beamtalk.toml:5:14").stderr_has("did you mean `ShopSup`?");
    let outcome = application("TillRoll").beamtalk(&["check"]).fails();
    outcome.stderr_has("beamtalk.toml:5:14").stderr_has("does not descend from Supervisor");
}

#[test]
fn beams_keep_source_lines_and_do_not_depend_on_the_folder() {
    let failing = "Object subclass: Boom\n  class now =>\n    self error: \"no\"\n    1\n";
    let beams = [(); 2].map(|()| {
        let sandbox = Sandbox::package("shop").with("src/boom.bt", failing);
        sandbox.beamtalk(&["build", "--force"]).succeeds();
        sandbox.beamtalk(&["run", "Boom", "now"]).fails().stderr_has("src/boom.bt:3");
        fs::read(sandbox.path("_build/dev/ebin/bt@shop@boom.beam")).unwrap()
    });
    assert_eq!(beams[0], beams[1]);
}

#[test]
fn the_package_is_found_from_below_or_by_name() {
    let sandbox = shop();
    let from = |folder, arguments: &[&str]| {
        sandbox.command(arguments).current_dir(sandbox.path(folder)).run()
    };
    from("src", &["build"]).succeeds().stderr_has(" in _build/dev/ebin/");
    for arguments in [
        &["--package", "work", "build"][..],
        &["build", "--package", "work/beamtalk.toml"],
        &["build", "work"],
        &["build", "work/src/TillRoll.bt"],
    ] {
        from("..", arguments).succeeds().stderr_has("1 module in work/_build/dev/ebin/");
    }
    from("..", &["build"]).fails().stderr_has("no beamtalk.toml");
    from(".", &["build", "--package", "src"]).fails().stderr_has("no beamtalk.toml at src");
    from(".", &["build", "nowhere"]).fails().stderr_has("could not open nowhere");
}

#[test]
fn a_file_outside_any_package_goes_to_a_build_folder_unprefixed() {
    let sandbox = Sandbox::new().with("till.bt", TILL).with("build/mine.txt", "kept");
    sandbox.beamtalk(&["build", "till.bt"]).succeeds().stderr_has("build/till.beam");
    sandbox.erlang(r#"code:load_abs("build/till")"#).stdout_is("{module,till}");
    assert_eq!(sandbox.read("build/mine.txt"), "kept");
    assert!(!sandbox.exists("_build"));
}

#[test]
fn editor_litter_and_link_loops_are_not_sources() {
    let sandbox = shop().with("src/TillRoll.bt~", "(").with("src/._TillRoll.bt", "(");
    sandbox.write("src/_gen.bt", "Object subclass: Generated\n");
    sandbox.write("../shared/extra.bt", "Object subclass: Extra\n");
    sandbox.write("test/broken.bt", "(");
    for (link, target) in [
        ("src/.#TillRoll.bt", "nobody@host.1"),
        ("src/loop", ".."),
        ("src/Alias.bt", "TillRoll.bt"),
        ("src/shared", "../../shared"),
        ("src/shared_again", "../../shared"),
    ] {
        symlink(target, sandbox.path(link)).unwrap();
    }
    let outcome = sandbox.beamtalk(&["build"]).succeeds().stderr_has("3 modules");
    outcome.stderr_has("bt@shop@_gen").stderr_has("@shared@extra").stderr_has("@till_roll");
}

#[test]
fn files_that_cannot_have_a_module_of_their_own_are_named() {
    let sandbox = shop().with("src/till_roll.bt", "").with("src/main copy.bt", "");
    let outcome = sandbox.beamtalk(&["build"]).fails();
    outcome
        .stderr_has("src/TillRoll.bt and src/till_roll.bt are both module bt@shop@till_roll")
        .stderr_has("src/main copy.bt cannot be a module")
        .stderr_has("try 'main_copy'");
    assert!(!sandbox.exists("_build"));
}

#[test]
fn timings_name_each_step_even_when_quiet() {
    let outcome = shop().beamtalk(&["build", "--timings", "-q"]).succeeds().stdout_is("");
    outcome.stderr_has(" ms  compile Core Erlang\n").stderr_has(" ms  in all\n");
}
