use std::collections::HashSet;

use super::erlang::{Doc, ErlangModule, Function};
use super::{Check, Rule};
use crate::diagnostics::Category;
use crate::language::Finding;

pub const RULE: Rule = Rule {
    name: "missing-doc",
    category: Category::Lint,
    check: Check::Erlang(check),
    page: r"Finds a function that a module in `native/` exports and does not document.

Write a `-doc` attribute above it. That needs OTP 27, so a package that also builds on an older one
writes a `%% @doc` comment. `-doc false` and `%% @private` count too. The callbacks of OTP's
behaviours need none, and nor does what is exported only under an `-ifdef`.

## Bad

```erlang
% native/scale.erl
%% @doc Talks to the shop's scale.
-module(scale).
-export([grams/0]).

grams() -> 250.
```

## Good

```erlang
% native/scale.erl
%% @doc Talks to the shop's scale.
-module(scale).
-export([grams/0]).

%% @doc The weight that is on it now.
grams() -> 250.
```
",
};

/// With those that start with `handle_`.
const CALLBACKS: [&str; 9] = [
    "init", "terminate", "code_change", "format_status", "callback_mode", "start", "stop", "prep_stop", "config_change",
];

fn check(module: &ErlangModule<'_>) -> Vec<Finding> {
    // A function may be defined once in each branch of an `-ifdef`.
    let documented = module.functions.iter().filter(|it| it.doc != Doc::Missing);
    let mut settled: HashSet<_> = documented.map(|it| (it.name, it.arity)).collect();
    let lacking = module.functions.iter().filter(|&&Function { name, arity, .. }| {
        let is_callback = name.starts_with("handle_") || CALLBACKS.contains(&name);
        module.doc != Doc::Hidden
            && module.exports.contains(&(name, arity))
            && !(module.has_behaviour && is_callback)
            && settled.insert((name, arity))
    });
    let lint = |Function { name, arity, span, .. }: &Function| {
        Finding::lint(format!("`{name}/{arity}` is exported, but has no documentation"))
            .at(*span)
            .with_help("add `-doc \"…\".` above it, or for an OTP before 27 a `%% @doc …` comment")
    };
    lacking.map(lint).collect()
}
