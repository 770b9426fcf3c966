//! Text as other systems save it: CRLF, a lone CR, a byte-order mark, UTF-16.

use std::fs::File;

use crate::support::{Run, Sandbox, manifest};

fn forms(text: &str) -> [Vec<u8>; 4] {
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let utf16 = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    [text.into(), text.replace('\n', "\r").into(), windows.into(), utf16]
}

#[test]
fn a_failure_shows_its_line_and_a_manifest_is_read() {
    let test = "// Sums\nTestCase subclass: SumTest\n  testSum => self assert: 1 + 1 equals: 3\n";
    for (test, manifest) in forms(test).iter().zip(forms(&manifest("shop", "1.0.0", "# End"))) {
        let sandbox = Sandbox::new().with("beamtalk.toml", manifest).with("test/sum_test.bt", test);
        let failed = sandbox.beamtalk(&["test"]).fails().stdout_has("test/sum_test.bt:3");
        failed.stdout_has("testSum => self assert: 1 + 1 equals: 3\n");
    }
}

#[test]
fn a_gitignore_keeps_its_files_out_of_the_archive() {
    let legacy = b"# cl\xE9s\n*.key\n!public.key\n".to_vec();
    for rules in forms("*.key\n# Shared\n!public.key\n").into_iter().chain([legacy]) {
        let sandbox = Sandbox::package("shop")
            .with(".gitignore", "public.*\n/priv/cache/\n")
            .with("priv/.gitignore", rules);
        for path in ["priv/secret.key", "priv/public.key", "priv/cache/page", "public.txt"] {
            sandbox.write(path, "");
        }
        let listed = sandbox.beamtalk(&["package"]).succeeds();
        listed.stdout_is(".gitignore\nbeamtalk.toml\npriv/.gitignore\npriv/public.key\n");
    }
}

#[test]
fn init_extends_a_gitignore_in_its_own_style_or_says_that_git_cannot_read_it() {
    let [_, lone, windows, utf16] = forms("*.log\n");
    let sandbox = Sandbox::new().with(".gitignore", windows);
    sandbox.beamtalk(&["init"]).succeeds();
    assert!(!sandbox.read(".gitignore").replace("\r\n", "").contains('\n'));
    sandbox.git("work", &["check-ignore", "_build/dev"]);
    for (rules, cause) in [(lone, "a lone CR"), (utf16, "UTF-16")] {
        let sandbox = Sandbox::new().with(".gitignore", &rules);
        sandbox.beamtalk(&["init"]).succeeds().stderr_has(cause);
        assert_eq!(std::fs::read(sandbox.path(".gitignore")).unwrap(), rules);
    }
}

#[test]
fn the_repl_reads_each_form_and_refuses_a_code_page() {
    let sandbox = Sandbox::new();
    let repl = |input: &[u8]| {
        sandbox.write("input", input);
        sandbox.command(&["-q", "repl"]).stdin(File::open(sandbox.path("input")).unwrap()).run()
    };
    let text = "// Two\nValue subclass: Cup\n  class a => 20\n  class b => \"é\" size\n\n\
                Cup a\n:clear\nCup b";
    for input in forms(text) {
        repl(&input).succeeds().stdout_is("Cup\n20\n1\n");
    }
    let refused = repl(b"1 + 1\r\n\"caf\xE9\"\r\n").fails().stdout_is("2\n");
    refused.stderr_has("standard input:2:5").stderr_has("code page");
}
