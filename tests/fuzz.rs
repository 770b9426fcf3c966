//! Coverage-guided fuzzing of what reads untrusted input. `scripts/fuzz` runs it.
#![no_main]

use std::sync::LazyLock;
use std::{env, thread};

use beamtalk::language::syntax::Tree;
use beamtalk::language::{
    self, File, FileId, FileIndex, Finding, FormatError, Options, Program, Unit, UnitKind,
};
use beamtalk::{HexName, Requirement, Term, encode_core, read_releases};

static TARGET: LazyLock<String> = LazyLock::new(|| env::var("FUZZ_TARGET").unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    match TARGET.as_str() {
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

fn compile(text: &str) {
    assert_eq!(Tree::parse(text).to_string(), text);
    match language::format(text) {
        Ok(formatted) => assert_eq!(language::format(&formatted), Ok(formatted)),
        Err(error) => assert_ne!(error, FormatError::NotEquivalent),
    }
    let index = FileIndex::of(text).into();
    let program = Program::new(vec![Unit {
        package: "p".into(),
        kind: UnitKind::Library,
        dependencies: Vec::new(),
        strict_deps: false,
        edition: beamtalk::language::syntax::Edition::Original,
        files: vec![File { path: "src/a.bt".into(), module: "a".into(), index }],
    }]);
    let outcome = program.compile(FileId::default(), text, Options::default());
    assert!(outcome.findings.iter().all(|finding| text.get(finding.span().range()).is_some()));
    let has_failed = outcome.findings.iter().any(Finding::is_error);
    assert_eq!(has_failed, outcome.module.map(|it| (encode_core(&it), it.to_text())).is_none());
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
