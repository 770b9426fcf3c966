use super::erlang::ErlangModule;
use super::{Check, Rule};
use crate::diagnostics::Category;
use crate::language::Finding;
use crate::naming;

pub const RULE: Rule = Rule {
    name: "literal-class-module",
    category: Category::Lint,
    check: Check::Erlang(check),
    page: r#"Finds the name of a class's module written out in `native/`.

That name comes from the package's name and the file's path, so moving the file breaks the Erlang,
and only when it runs. The build writes `beamtalk_classes.hrl` with a macro for each class, and a
macro that is gone is an error at once.

## Bad

```erlang
% native/scale.erl
%% @private
-module(scale).
-export([owner/0]).

owner() -> 'bt@stdlib@timer'.
```

## Good

```erlang
% native/scale.erl
%% @private
-module(scale).
-export([owner/0]).
-include("beamtalk_classes.hrl").

owner() -> ?BT_CLASS_MODULE_Timer.
```
"#,
};

fn check(module: &ErlangModule<'_>) -> Vec<Finding> {
    let literals = module.words.iter().filter(|(word, _)| naming::is_class_module(word));
    let lint = |&(word, span)| {
        Finding::lint(format!("the module name `{word}` is written out")).at(span).with_help(
            "include \"beamtalk_classes.hrl\", and write `?BT_CLASS_MODULE_` and the class's name",
        )
    };
    literals.map(lint).collect()
}
