//! Erlang in `native/`, and packages from Hex.

mod erlang;
mod rebar3;
