//! Coverage-guided fuzzing of what reads untrusted input. `scripts/fuzz` runs it.
#![no_main]

use std::sync::LazyLock;
use std::{env, thread};

use beamtalk::language::{self, File, Options, Program, Severity, Unit, UnitKind};
use beamtalk::{HexName, Requirement, Term, read_releases};

static TARGET: LazyLock<String> = LazyLock::new(|| env::var("FUZZ_TARGET").unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    match TARGET.as_str() {
        "lexer" => lex(&text),
        // On a stack as deep as the tool gives it.
        "parser" => thread::scope(|scope| {
            let builder = thread::Builder::new().stack_size(language::STACK_SIZE);
            builder.spawn_scoped(scope, || compile(&text)).unwrap();
        }),
        "requirement" => require(&text),
        "record" => drop(read_releases(bytes, &HexName::parse("pool").unwrap())),
        "metadata" => consult(&text),
        other => panic!("there is no target {other}"),
    }
});

fn lex(text: &str) {
    for token in language::tokenize(text, &mut Vec::new()) {
        assert!(text.get(token.span.start as usize..token.span.end as usize).is_some());
    }
}

fn compile(text: &str) {
    let interface = language::interface(text).into();
    let program = Program::new(vec![Unit {
        package: "p".into(),
        kind: UnitKind::Library,
        dependencies: Vec::new(),
        strict_deps: false,
        files: vec![File { path: "src/a.bt".into(), module: "a".into(), interface }],
    }]);
    let compiled = program.compile(0, 0, text, Options::default());
    let failed = compiled.diagnostics.iter().any(|found| found.severity == Severity::Error);
    assert_eq!(failed, compiled.module.map(|it| (it.to_external_term(), it.to_text())).is_none());
}

fn require(text: &str) {
    if let Ok(requirement) = Requirement::parse(text) {
        let again = Requirement::parse(&requirement.to_string()).unwrap();
        assert_eq!(again.versions, requirement.versions);
    }
}

fn consult(text: &str) {
    for term in Term::consult(text) {
        let _ = (term.to_text(), term.to_string(), term.encode());
    }
}
