use crate::support::Sandbox;

/// `json` and `xml` both define `Parser`. `json` depends on `base`.
fn with_two_parsers(expression: &str) -> Sandbox {
    let app =
        Sandbox::app("json = { path = \"../json\" }\nxml = { path = \"../xml\" }", expression);
    app.library("json", "1.0.0", r#"base = { path = "../base" }"#);
    app.library("xml", "1.0.0", "");
    app.library("base", "1.0.0", "");
    for name in ["json", "xml"] {
        let parser =
            format!("Value subclass: Parser\n  field: depth = 1\n  format => \"{name}\"\n");
        app.write(&format!("../{name}/src/parser.bt"), parser);
        let reader = "Actor subclass: Reader\n  read => Parser new format\n";
        app.write(&format!("../{name}/src/reader.bt"), reader);
    }
    app
}

#[test]
fn instances_of_two_classes_of_one_name_keep_their_own_methods() {
    let all =
        "#(json@Parser new, xml@Parser new withDepth: 2, Lenient new) collect: [:p | p format]";
    let app =
        with_two_parsers(&format!("({all}) ++ #(json@Reader spawn read, xml@Reader spawn read)"));
    let lenient = "xml@Parser subclass: Lenient\n  format => super format shout\n";
    app.write("src/lenient.bt", lenient);
    app.write("../base/src/loud.bt", "String >> shout => self uppercase\n");
    app.prints(r#"#("json", "xml", "XML", "json", "xml")"#);
}

#[test]
fn a_test_or_a_dev_dependency_may_reuse_a_class_name() {
    let app = with_two_parsers("1");
    app.depend_on("json = { path = \"../json\" }\n[dev-dependencies]\nxml = { path = \"../xml\" }");
    let test = "TestCase subclass: ATest\n  testIt =>\n    all := #(xml@Parser new, json@Parser new)\n    \
                self assert: (all collect: [:p | p format]) equals: #(\"xml\", \"json\")\n    \
                self assert: json@Reader spawn read equals: \"json\"\n";
    app.with("test/a_test.bt", test).beamtalk(&["test"]).succeeds();
}

#[test]
fn an_ambiguous_name_is_an_error_only_where_it_is_used() {
    let app = with_two_parsers("JsonLib id");
    app.beamtalk(&["check"]).succeeds().stderr_lacks("warning");
    app.print("Parser new");
    let failure = app.beamtalk(&["check"]).fails();
    failure.stderr_has("src/main.bt:2:").stderr_has("json@Parser").stderr_has("xml@Parser");
}

#[test]
fn a_transitive_class_warns_or_under_strict_deps_fails() {
    let app = with_two_parsers("BaseLib id");
    app.beamtalk(&["run"]).stdout_is("base 1.0.0\n").stderr_has("[transitive-dependency]");
    let strict = app.read("beamtalk.toml").replace("[dep", "strict-deps = true\n[dep");
    app.with("beamtalk.toml", strict).beamtalk(&["build"]).fails().stderr_has("`base`");
}

#[test]
fn an_internal_class_is_protected() {
    let app = with_two_parsers("Secret new");
    app.write("../xml/src/secret.bt", "internal Value subclass: Secret\n");
    app.beamtalk(&["check"]).fails().stderr_has("internal");
}
