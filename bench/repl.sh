# shellcheck shell=sh
# The REPL in the scaffold. With no input, it leaves as soon as it is ready for some.
beamtalk --quiet new hello
cd hello || exit
bare=$(median_ms --warmup 3 --runs 20 'erl -noshell -s erlang halt')
ready=$(median_ms --warmup 3 --runs 20 'beamtalk repl')
report 'REPL ready and gone, relative to erl' "$(ratio "$ready" "$bare")" x 2

# Each entry is timed between its neighbours, by the VM's clock.
now='(Erlang erlang) monotonic_time: #microsecond'
{
    # As long as a fast typist takes.
    sleep 1.5
    for number in $(seq 41); do
        echo "#($number, 2 + 3) size. $now"
    done
} | beamtalk --quiet repl >stamps
time=$(awk 'NR > 1 { print ($1 - last) / 1000 } { last = $1 }' stamps | sort -n | sed -n 20p)
report 'REPL, one expression' "$time" ms 50
