//! `build --deps-only` in a workspace whose members have not been copied yet.

use crate::support::{HexServer, Release, Sandbox, manifest};

const DEPS_ONLY: &[&str] = &["build", "--deps-only", "--locked"];

fn write_members(sandbox: &Sandbox) {
    let git = format!("[dependencies]\njson = {{ git = '{}' }}", sandbox.beside("json"));
    sandbox.write("parts/one/beamtalk.toml", manifest("one", "1.0.0", &git));
    let others = "[dependencies]\nyaml = '~> 1.0'\n[native.dependencies]\nkiln = '~> 1.0'";
    sandbox.write("parts/two/beamtalk.toml", manifest("two", "1.0.0", others));
}

fn locked_workspace(server: &HexServer, members: &str) -> Sandbox {
    let sandbox = Sandbox::hex_app(server, "").with_seeded_home();
    sandbox.write("beamtalk.toml", format!("[workspace]\nmembers = {members}\n"));
    sandbox.release("text", "1.0.0", "");
    sandbox.tag("json", "1.0.0", "text = '~> 1.0'");
    sandbox.release("yaml", "1.0.0", "text = '~> 1.0'");
    write_members(&sandbox);
    sandbox.beamtalk(&["deps", "fetch"]).succeeds();
    sandbox.release("yaml", "1.1.0", "");
    sandbox
}

#[test]
fn the_pins_of_absent_members_are_built_and_kept() {
    let server = HexServer::start([Release::new("kiln", "1.0.0")]);
    for (members, absent) in [("['parts/*']", "parts/two"), ("['parts/one', 'parts/two']", "parts")]
    {
        let sandbox = locked_workspace(&server, members);
        let lock = sandbox.read("beamtalk.lock");
        sandbox.remove(absent);
        sandbox.beamtalk(DEPS_ONLY).succeeds().stderr_lacks("warning");
        sandbox.beamtalk(&["build", "--deps-only", "-p", "two"]).succeeds();
        assert_eq!(sandbox.read("beamtalk.lock"), lock);

        write_members(&sandbox);
        let built = sandbox.beamtalk(&["build", "--locked", "--offline"]).succeeds();
        let compiled = built.stderr.lines().filter(|line| line.contains("Compiling"));
        assert!(compiled.clone().all(|line| line.contains("cached")), "{}", built.stderr);
        assert!(sandbox.exists("parts/two/_build/dev/lib/yaml/ebin/yaml.app"));
    }
}
