//! Files as people save them.

use std::fs;

use super::{assert_same_outputs, outputs};
use crate::support::Sandbox;

const FILES: [&str; 3] = ["beamtalk.toml", "beamtalk.lock", "src/main.bt"];

fn app() -> Sandbox {
    let main =
        "Object subclass: Main\n  class run =>\n    word := \"é\"\n    Console printLine: word\n";
    let sandbox = Sandbox::app("  json = { git = '../json' }", "0").with("src/main.bt", main);
    sandbox.tag("json", "1.0.0", "");
    sandbox.prints("é");
    sandbox
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn marks_line_ends_and_tabs_change_nothing_and_survive_edits() {
    let sandbox = app();
    sandbox.tag("extra", "1.0.0", "");
    let (clean, wanted) = (FILES.map(|path| sandbox.read(path)), outputs(&sandbox.root));
    let add = || sandbox.beamtalk(&["deps", "add", "extra", "--git", "../extra"]).succeeds();
    add();
    let edited = FILES.map(|path| sandbox.read(path));
    type Editor = fn(&str) -> Vec<u8>;
    let editors: [(Editor, bool); 6] = [
        (|text| format!("\u{feff}{text}").into(), true),
        (|text| text.replace('\n', "\r\n").into(), true),
        (|text| utf16(&text.replace('\n', "\r\n"), u16::to_le_bytes), true),
        (|text| utf16(text, u16::to_be_bytes), true),
        (|text| text.replace("  ", "\t").into(), true),
        (|text| text.trim_end().into(), false),
    ];
    for (number, (save, survives)) in editors.into_iter().enumerate() {
        FILES.iter().zip(&clean).for_each(|(path, text)| sandbox.write(path, save(text)));
        sandbox.remove("_build");
        sandbox.beamtalk(&["build", "--locked"]).succeeds().stderr_lacks("warning");
        assert_same_outputs(&outputs(&sandbox.root), &wanted, &format!("with editor {number}"));
        add();
        for (path, text) in FILES[..2].iter().zip(&edited) {
            let expected = if survives { save(text) } else { text.clone().into() };
            assert_eq!(fs::read(sandbox.path(path)).unwrap(), expected, "{path}, editor {number}");
        }
    }
}

#[test]
fn code_pages_smart_quotes_and_no_break_spaces_are_named_with_their_place() {
    let sandbox = app();
    for (path, line) in FILES.into_iter().zip([2, 4, 3]) {
        let clean = sandbox.read(path);
        let with_line = |change: &dyn Fn(&str) -> Vec<u8>| {
            let lines = clean.split_inclusive('\n').zip(1..);
            lines
                .flat_map(|(text, at)| if at == line { change(text) } else { text.into() })
                .collect()
        };
        let cases: [(Vec<u8>, _); 3] = [
            (with_line(&|text| [b"\xE9", text.as_bytes()].concat()), "code page"),
            (
                with_line(&|text| text.replacen('"', "“", 1).replacen('"', "”", 1).into()),
                "smart quote",
            ),
            (with_line(&|text| text.replace("= ", "=\u{a0}").into()), "no-break"),
        ];
        for (bytes, cause) in cases {
            sandbox.write(path, bytes);
            sandbox
                .beamtalk(&["build"])
                .fails()
                .stderr_has(cause)
                .stderr_has(&format!("{path}:{line}:"));
        }
        sandbox.write(path, clean);
    }
}
