//! Erlang in `native/`, and packages from Hex.

mod erlang;
mod hex_modules;
mod newer_otp;
mod plugins;
mod rebar3;
mod rebar3_choice;
mod transforms;

use crate::support::{HexServer, Release, Sandbox};

/// A release that no earlier run can have left, compiled, in the shared store.
fn novel(sandbox: &Sandbox, name: &str, version: &str) -> Release {
    Release::new(name, version).file("README", sandbox.root.to_str().unwrap())
}

fn serve(sandbox: &mut Sandbox, releases: impl IntoIterator<Item = Release>) -> HexServer {
    let server = HexServer::start(releases);
    sandbox.use_hex(&server);
    server
}

fn hook(command: &str) -> String {
    format!("{{pre_hooks, [{{compile, {command:?}}}]}}.\n")
}

/// A module whose `value/0` answers `expression`.
fn module(name: &str, attributes: &str, expression: &str) -> String {
    format!("-module({name}).\n-export([value/0]).\n{attributes}\nvalue() -> {expression}.\n")
}

/// A package that prints `app_ffi:value()`.
fn app(attributes: &str, expression: &str) -> Sandbox {
    Sandbox::app("", "(Erlang app_ffi) value printString")
        .with("native/app_ffi.erl", module("app_ffi", attributes, expression))
}

fn rebar3_app(expression: &str) -> Sandbox {
    Sandbox::app("", expression).on_rebar3s_otp()
}

/// A parse transform that makes `value/0` answer what `expression` was while compiling.
fn transform(name: &str, attributes: &str, expression: &str) -> String {
    format!(
        "-module({name}).\n-export([parse_transform/2]).\n{attributes}
        parse_transform(Forms, _) -> Value = {expression}, [swap(Form, Value) || Form <- Forms].
        swap({{function, At, value, 0, _}}, Value) ->
            {{function, At, value, 0, [{{clause, At, [], [], [erl_parse:abstract(Value)]}}]}};
        swap(Form, _) -> Form.\n"
    )
}
