use super::erlang::{Doc, ErlangModule};
use super::{Check, Rule};
use crate::diagnostics::Category;
use crate::language::Finding;

pub const RULE: Rule = Rule {
    name: "missing-moduledoc",
    category: Category::Lint,
    check: Check::Erlang(check),
    page: r"Finds an Erlang module in `native/` that has no documentation.

Write a `-moduledoc` attribute. That needs OTP 27, so a package that also builds on an older one
writes a `%% @doc` comment before `-module`. `-moduledoc false` and `%% @private` say that the
module is internal, and then its functions need no documentation either.

## Bad

```erlang
% native/scale.erl
-module(scale).
```

## Good

```erlang
% native/scale.erl
%% @doc Talks to the shop's scale.
-module(scale).
```
",
};

fn check(module: &ErlangModule<'_>) -> Vec<Finding> {
    let lint = Finding::lint("this module has no documentation").with_help(
        "add `-moduledoc \"…\".`, or for an OTP before 27 a `%% @doc …` comment above `-module`",
    );
    Vec::from_iter(module.name.filter(|_| module.doc == Doc::Missing).map(|name| lint.at(name)))
}
