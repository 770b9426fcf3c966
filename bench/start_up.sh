# shellcheck shell=sh
# Running the scaffold, against a VM that starts and halts.
beamtalk --quiet new hello
cd hello || exit
bare=$(median_ms --warmup 3 --runs 30 'erl -noshell -s erlang halt')
run=$(median_ms --warmup 3 --runs 30 'beamtalk run')
report 'erl -noshell -s erlang halt' "$bare" ms
report 'run of the scaffold' "$run" ms
report 'run, relative to erl' "$(ratio "$run" "$bare")" x 1.5
time=$(median_ms --warmup 3 --runs 10 'beamtalk test')
report 'test of the scaffold' "$time" ms
report 'test, relative to erl' "$(ratio "$time" "$bare")" x 2
