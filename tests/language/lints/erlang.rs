//! The rules about the Erlang in `native/`.

use beamtalk::language::erlang_lints;
use proptest::prelude::*;

use crate::support::seeded;

/// The text that each lint of `rule` points at.
fn found<'a>(rule: &str, text: &'a str) -> Vec<&'a str> {
    let lints = erlang_lints(text).into_iter().filter(|it| it.rule.as_deref() == Some(rule));
    lints.map(|lint| &text[lint.span().range()]).collect()
}

#[test]
fn a_module_is_documented_by_an_attribute_a_macro_or_edoc() {
    for text in ["-module(m).", "%% Copyright\n-module(m).\n%% @doc Of f.\nf() -> 1."] {
        assert_eq!(found("missing-moduledoc", text), ["m"], "{text}");
    }
    for text in [
        "-module(m).\n-moduledoc \"Text.\".",
        "-module(m).\n-moduledoc false.",
        "-module(m).\n?MODULEDOC(\"Text.\").",
        "%%% @doc Text.\n-module(m).",
    ] {
        assert_eq!(found("missing-moduledoc", text), [""; 0], "{text}");
    }
}

#[test]
fn each_export_needs_a_doc_of_its_own() {
    let text = r#"-module(m).
-behaviour(gen_server).
-export([attribute/0, edoc/1, bare/0, bare/3, typed/0, init/1, 'quoted name'/0]).
-ifdef(TEST).
-export([for_tests/0]).
-endif.
-doc """
Ends. A " or a % means nothing here.
""".
-spec attribute() -> ok.
attribute() -> [$", $%, $., $\', ~S(\), "a \". b"].
%% @doc Text.
edoc(1) -> 1.5;
edoc(_) -> 2.
bare() -> ok.
bare(<<A:8, B/binary>>, #{k := {_, _}}, [$, | _]) -> {A, B}.
bare(_) -> private.
-doc "Of the type.".
-type t() :: ok.
typed() -> ok.
init(_) -> {ok, []}.
for_tests() -> ok.
'quoted name'() -> ok.
"#;
    assert_eq!(found("missing-doc", text), ["bare", "bare", "typed", "'quoted name'"]);
    assert_eq!(found("missing-doc", &format!("%% @private\n{text}")), [""; 0]);
}

#[test]
fn a_class_module_is_found_in_code_alone() {
    let text = "-module(m).\n% 'bt@a@b'\nf() -> {\"'bt@a@c'\", 'bt@a@d':g(), bt@a@e, debt@x}.";
    assert_eq!(found("literal-class-module", text), ["'bt@a@d'", "bt@a@e"]);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_text_can_be_read(
        text in r#"(-module\(m\)\. |-export\(\[f/1\]\)\. |f\(|bt@|"""|~S|[-~$%"'\\^.(),<>é\n ]){0,30}"#
    ) {
        for lint in erlang_lints(&text) {
            prop_assert!(text.get(lint.span().range()).is_some());
        }
    }
}
