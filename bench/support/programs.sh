# shellcheck shell=sh
# One program in four languages: modules of 20 functions, each with a map, a fold, a conditional
# and a call to a shared module. Its main function adds up the first function of ten modules.

# Usage: modules COUNT PATH HEAD FUNCTION [FOOT]. @M stands for a module's number, @F a function's.
modules() {
    awk -v count="$1" -v path="$2" -v head="$3" -v body="$4" -v foot="${5-}" '
        function fill(text, m, f) { gsub(/@M/, m, text); gsub(/@F/, f, text); return text }
        BEGIN {
            for (m = 1; m <= count; m++) {
                file = fill(path, m)
                print fill(head, m) > file
                for (f = 1; f <= 20; f++) print fill(body, m, f) > file
                print foot > file
                close(file)
            }
        }'
}

# Usage: joined COUNT SEPARATOR TEXT, where & in TEXT stands for each number up to COUNT.
joined() {
    seq "$1" | sed "s/.*/$3/" | paste -sd "$2" -
}

# Each of these takes a folder and a number of modules.
write_beamtalk() {
    mkdir -p "$1/src"
    printf '[package]\nname = "app"\nversion = "1.0.0"\n' >"$1/beamtalk.toml"
    echo 'Object subclass: Shared
  class clamp: n => n % 1000003' >"$1/src/shared.bt"
    echo "Object subclass: Main
  class run => Console printLine: ($(joined 10 + ' (M& f1: #(1, 2, 3)) ')) printString" \
        >"$1/src/main.bt"
    modules "$2" "$1/src/m@M.bt" 'Object subclass: M@M' '  class f@F: xs =>\n    total := (xs collect: [:x | x * @F + @M]) inject: 0 into: [:sum :x | sum + x]\n    total > 10 ifTrue: [Shared clamp: total] ifFalse: [total + 1000]'
}

write_rebar3() {
    mkdir -p "$1/src"
    : >"$1/rebar.config"
    echo '{application, app, [{vsn, "1.0.0"}, {description, "app"},
    {applications, [kernel, stdlib]}]}.' >"$1/src/app.app.src"
    echo '-module(shared). -export([clamp/1]). clamp(N) -> N rem 1000003.' >"$1/src/shared.erl"
    echo "-module(app). -export([main/0]).
main() -> io:format(\"~b~n\", [$(joined 10 + 'm&:f1([1, 2, 3])')])." >"$1/src/app.erl"
    modules "$2" "$1/src/m@M.erl" "-module(m@M).\n-export([$(joined 20 , 'f&\/1')])." 'f@F(Xs) ->\n    Total = lists:foldl(fun(X, Sum) -> Sum + X end, 0, lists:map(fun(X) -> X * @F + @M end, Xs)),\n    case Total > 10 of true -> shared:clamp(Total); false -> Total + 1000 end.'
}

write_mix() {
    mkdir -p "$1/lib"
    echo 'defmodule App.MixProject do
  use Mix.Project
  def project, do: [app: :app, version: "1.0.0"]
end' >"$1/mix.exs"
    echo 'defmodule Shared do def clamp(n), do: rem(n, 1000003) end' >"$1/lib/shared.ex"
    echo "defmodule App do def main, do: IO.puts($(joined 10 + 'M&.f1([1, 2, 3])')) end" \
        >"$1/lib/app.ex"
    modules "$2" "$1/lib/m@M.ex" 'defmodule M@M do' '  def f@F(xs) do\n    total = xs |> Enum.map(fn x -> x * @F + @M end) |> Enum.reduce(0, fn x, sum -> sum + x end)\n    if total > 10, do: Shared.clamp(total), else: total + 1000\n  end' end
}

# It calls Erlang's `lists`, since Gleam's standard library would have to be fetched and compiled.
write_gleam() {
    mkdir -p "$1/src"
    printf 'name = "app"\nversion = "1.0.0"\n' >"$1/gleam.toml"
    echo 'pub fn clamp(n) { n % 1000003 }
@external(erlang, "lists", "map")
pub fn map(with: fn(a) -> b, over: List(a)) -> List(b)
@external(erlang, "lists", "foldl")
pub fn fold(with: fn(a, b) -> b, from: b, over: List(a)) -> b
@external(erlang, "io", "format")
pub fn format(text: String, values: List(Int)) -> Nil' >"$1/src/shared.gleam"
    {
        seq 10 | sed 's/^/import m/'
        echo "import shared
pub fn main() { shared.format(\"~b~n\", [$(joined 10 + ' m&.f1([1, 2, 3]) ')]) }"
    } >"$1/src/app.gleam"
    modules "$2" "$1/src/m@M.gleam" 'import shared' 'pub fn f@F(xs) {\n  let total = shared.fold(fn(x, sum) { sum + x }, 0, shared.map(fn(x) { x * @F + @M }, xs))\n  case total > 10 { True -> shared.clamp(total) False -> total + 1000 }\n}'
}
