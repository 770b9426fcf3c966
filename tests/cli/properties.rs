//! Seeded property tests of the manifest parser and the naming rules.

use beamtalk::{Manifest, PackageName, Source};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

const KEYS: &[&str] = &[
    "name",
    "version",
    "license",
    "licences",
    "strict_deps",
    "strict-deps",
    "beamtalk",
    "supervisor",
    "dnu",
    "prebuild",
    "dependencies",
    "package",
    "a.b",
    "\"é\"",
];
const TABLES: &[&str] = &["package", "application", "diagnostics", "native", "scripts", "target"];
const VALUES: &[&str] =
    &["\"shop\"", "\"0.1.0\"", "\"\"", "\"é\"", "true", "1", "[]", "[1, \"a\"]", "{}", "{ a = 1 }"];

fn manifest_line() -> impl Strategy<Value = String> {
    prop_oneof![
        12 => (select(KEYS), select(VALUES)).prop_map(|(key, value)| format!("{key} = {value}")),
        4 => select(TABLES).prop_map(|table| format!("[{table}]")),
        1 => select(TABLES).prop_map(|table| format!("[[{table}]]")),
        1 => ".{0,12}",
    ]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_manifest_problem_has_a_place_and_a_next_step(
        head in select(&["", "[package]\n", "[package]\nname = \"a\"\nversion = \"1.0.0\"\n"][..]),
        lines in prop::collection::vec(manifest_line(), 0..6),
    ) {
        let source = Source::new("beamtalk.toml", format!("{head}{}", lines.join("\n")));
        let (failed, problems) = match Manifest::parse(std::slice::from_ref(&source)) {
            Ok(manifest) => (false, manifest.warnings),
            Err(error) => (true, error.diagnostics),
        };
        prop_assert_eq!(failed, problems.iter().any(|problem| problem.is_error()));
        prop_assert!(problems.iter().all(|problem| problem.place.is_some() && problem.help.is_some()));
    }

    #[test]
    fn a_valid_manifest_gives_back_its_values(
        name in "p[a-z0-9_]{10,63}",
        version in "[1-9]\\.0\\.[0-9](-rc\\.1)?",
        description in "(?s).{0,30}",
    ) {
        let quoted = toml_edit::Value::from(&description);
        let text = format!("[package]\nname = '{name}'\nversion = '{version}'\ndescription = {quoted}");
        let package = Manifest::parse(&[Source::new("beamtalk.toml", text)]).unwrap().package;
        prop_assert_eq!(package.name.as_str(), name);
        prop_assert_eq!(package.version.to_string(), version);
        prop_assert_eq!(package.description, Some(description));
    }

    #[test]
    fn a_refused_name_comes_with_a_valid_one(name in "[a-zA-Z0-9_ -]{0,80}|.{0,8}|ssl|Kernel") {
        let accepted = match PackageName::parse(&name) {
            Ok(_) => name,
            Err(invalid) => invalid.suggestion,
        };
        let class = PackageName::parse(&accepted).unwrap().to_class_name();
        prop_assert!(beamtalk::is_class_name(&class), "{}", class);
    }

    #[test]
    fn a_source_and_a_test_never_share_a_module(
        source in "(@?test/|/)?[aAb@]{1,2}\\.bt",
        test in "[aAb]{1,2}\\.bt",
    ) {
        prop_assert_ne!(beamtalk::source_module("p", &source).ok(), beamtalk::test_module("p", &test).ok());
    }

    #[test]
    fn lowering_only_adds_underscores_and_settles_at_once(segment in "[a-zA-Z0-9]{0,12}") {
        let lowered = beamtalk::lower_segment(&segment);
        prop_assert_eq!(lowered.replace('_', ""), segment.to_lowercase());
        prop_assert_eq!(beamtalk::lower_segment(&lowered), lowered);
    }
}

#[test]
fn names_follow_the_documented_examples() {
    for (path, module) in [
        ("util/math.bt", "bt@shop@util@math"),
        ("TillRoll.bt", "bt@shop@till_roll"),
        ("HTTPClient.bt", "bt@shop@httpclient"),
        ("Base64Url.bt", "bt@shop@base64url"),
    ] {
        assert_eq!(beamtalk::source_module("shop", path).unwrap(), module);
    }
    for (refused, suggested) in
        [("MyApp", "my_app"), ("my-app", "my_app"), ("3d", "my_3d"), ("crypto", "my_crypto")]
    {
        assert_eq!(PackageName::parse(refused).unwrap_err().suggestion, suggested);
    }
}
