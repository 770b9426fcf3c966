use crate::support::{Sandbox, files, manifest};

fn hash(sandbox: &Sandbox, path: &str) -> String {
    sandbox.beamtalk(&["deps", "hash", path]).succeeds().stdout.trim().to_owned()
}

#[test]
fn the_hash_is_what_the_manual_says() {
    let text = manifest("a", "1.0.0", "");
    let files = [("beamtalk.toml", text.as_str()), ("priv/x", "1"), ("src/a.bt", "")];
    let sandbox = files.iter().fold(Sandbox::new(), |it, (path, text)| it.with(path, text));
    let frame = |part: &str| [&(part.len() as u64).to_be_bytes(), part.as_bytes()].concat();
    let framed: Vec<_> =
        files.iter().flat_map(|(path, text)| [frame(path), frame(text)].concat()).collect();
    let digest = ring::digest::digest(&ring::digest::SHA256, &framed);
    assert_eq!(hash(&sandbox, "."), format!("sha256:{}", files::hexadecimal(digest.as_ref())));
}

#[test]
fn only_what_affects_the_build_counts() {
    let sandbox = Sandbox::new()
        .with("beamtalk.toml", manifest("a", "1.0.0", "exclude = ['*.tmp', 'scratch/']"));
    sandbox.write("priv/.gitignore", "*.so\n");
    let mut last = hash(&sandbox, ".");
    for (path, counts) in [
        ("README.md", false),
        ("test/a.bt", false),
        ("native/test/a.erl", false),
        ("_build/dev/x", false),
        ("priv/a.tmp", false),
        ("priv/scratch/a", false),
        ("priv/a.so", false),
        ("src/a.bt", true),
        ("native/a.erl", true),
        ("native/include/a.hrl", true),
        ("priv/.data", true),
    ] {
        sandbox.write(path, "");
        let before = std::mem::replace(&mut last, hash(&sandbox, "."));
        assert_eq!(before != last, counts, "{path}");
    }
    sandbox.append("beamtalk.toml", "[scripts]\nprebuild = 'sh tool'\n");
    let before = hash(&sandbox, ".");
    assert_ne!(hash(&sandbox.with("tool", ""), "."), before);
}

#[test]
fn every_kind_of_source_is_verified_in_either_case() {
    let mut sandbox = Sandbox::app("", "1");
    sandbox.release("json", "1.0.0", "");
    sandbox.set_variable("BEAMTALK_PACKAGE_PATH", "..");
    let (right, wrong) = (hash(&sandbox, "../json"), "0".repeat(64));
    for source in ["path = '../json'", "git = '../json'", "version = '1.0.0'", "local = true"] {
        sandbox.remove("beamtalk.lock");
        sandbox.depend_on(&format!("json = {{ {source}, sha256 = '{wrong}' }}"));
        let refused = sandbox.beamtalk(&["check"]).fails().stderr_has("beamtalk.toml:5:");
        refused.stderr_has(&right).stderr_has(&format!("expected sha256:{wrong}"));
        assert!(!sandbox.exists("beamtalk.lock"));
        sandbox.depend_on(&format!("json = {{ {source}, sha256 = '{}' }}", right.to_uppercase()));
        sandbox.beamtalk(&["check"]).succeeds();
    }
}

#[test]
fn an_ignored_source_cannot_slip_past_the_hash() {
    let sandbox = Sandbox::app("", "1").with("../json/src/sly.bt", "Object subclass: Sly\n");
    sandbox.tag("json", "1.0.0", "");
    sandbox.write("../json/.gitignore", "sly.bt\n");
    sandbox.commit("json");
    sandbox.depend_on(&format!(
        "json = {{ git = '../json', sha256 = '{}' }}",
        hash(&sandbox, "../json")
    ));
    sandbox.beamtalk(&["check"]).fails().stderr_has("src/sly.bt, which its sha256 does not cover");
}
