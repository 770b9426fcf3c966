# shellcheck shell=sh
# A package that calls ten modules of OTP and one of its own `native/`.
beamtalk --quiet new shop
cd shop || exit
mkdir native
cat >native/prices.erl <<'END'
-module(prices).
-export([load/1]).

-spec load(file:name_all()) -> {ok, [{atom(), integer()}]} | {error, file:posix()}.
load(Path) -> timer:sleep(0), file:consult(Path).
END
cat >src/till.bt <<'END'
Object subclass: Till
  class version => 1
  class prices => Erlang prices load: (Erlang filename join: "priv" with: "prices")
  class total: prices => Erlang lists sum: (Erlang maps values: prices)
  class stamp => Erlang calendar system_time_to_rfc3339: (Erlang erlang system_time: #second)
  class token => Erlang base64 encode: (Erlang crypto strong_rand_bytes: 16)
  class clerk => Erlang string trim: (Erlang os getenv: "USER" else: "")
  class save: text => Erlang file write_file: "receipt" with: text
END
cat >../edit_class <<'END'
#!/bin/sh
awk 'NR == 2 { sub(/[0-9]+$/, $NF + 1) } 1' src/till.bt >../edited
mv ../edited src/till.bt
END
cat >../edit_native <<'END'
#!/bin/sh
sed "s/sleep([0-9]*)/sleep($$)/" native/prices.erl >../edited
mv ../edited native/prices.erl
END
chmod +x ../edit_class ../edit_native

time=$(median_ms --warmup 3 --runs 50 'beamtalk build')
report 'Erlang calls: build with nothing to do' "$time" ms
time=$(median_ms --warmup 2 --runs 15 --prepare ../edit_class 'beamtalk build')
report 'Erlang calls: build, a class edited' "$time" ms
time=$(median_ms --warmup 2 --runs 15 --prepare ../edit_native 'beamtalk build')
report 'Erlang calls: build, native/ edited' "$time" ms
