# shellcheck shell=sh
# The edit-run loop, beside rebar3, Mix and, if it is on PATH, Gleam. Then ours at ten times the size.
# shellcheck source=bench/support/programs.sh
. "${checkout:?}/bench/support/programs.sh"

# Usage: next_edit FILE. Changes a constant in the file's first function, to one never used before.
cat >next_edit <<'END'
#!/bin/sh
# Mix and rebar3 compare whole seconds, and would miss a second edit within one.
case $1 in *.ex | *.erl) sleep 1 ;; esac
awk '!done && match($0, /\+ 1[0-9][0-9][0-9]+/) {
    done = sub(/\+ 1[0-9][0-9][0-9]+/, "+ " substr($0, RSTART + 2, RLENGTH - 2) + 1)
} 1' "$1" >edited && mv edited "$1"
END
chmod +x next_edit

# Usage: measure NAME BUILD CLEAN SOURCE [RUN]. Keeps each figure in a file such as NAME.cold.
measure() (
    cd "$1" || exit
    median_ms --runs "${cold_runs:-5}" --prepare "$3" "$2" >"../$1.cold"
    median_ms --warmup 2 --runs 15 "$2" >"../$1.nothing"
    median_ms --warmup 2 --runs 15 --prepare "../next_edit $4" "$2" >"../$1.edit"
    [ $# -eq 4 ] || median_ms --warmup 2 --runs 15 "$5" >"../$1.run"
)

# Usage: answers FOLDER COMMAND... The sum holds the edited constant, so a missed edit shows.
answers() (
    cd "$1" && shift
    sum=$(($(cat ./*/m1.* | sed -n 's/.*+ \(1[0-9][0-9][0-9]\).*/\1/p' | head -n 1) + 225))
    [ "$("$@" 2>/dev/null | tail -n 1)" = "$sum" ] || { echo "Wrong answer: $*" >&2 && exit 1; }
)

# A cold build has a compiled runtime, and no worker running.
beamtalk --quiet new seed
beamtalk --quiet build --package seed
cp -R "$BEAMTALK_HOME/cache/v1/objects" seed_objects
cat >forget <<END
#!/bin/sh
rm -rf _build "$BEAMTALK_HOME/cache/v1/warm" "$BEAMTALK_HOME/cache/v1/objects"
cp -R "$PWD/seed_objects" "$BEAMTALK_HOME/cache/v1/objects"
END
chmod +x forget

write_beamtalk beamtalk 100
measure beamtalk 'beamtalk build' ../forget src/m1.bt 'beamtalk run'
answers beamtalk beamtalk run

write_beamtalk large 1000
cold_runs=3
measure large 'beamtalk build' ../forget src/m1.bt 'beamtalk run'
answers large beamtalk run
cold_runs=5

write_rebar3 rebar3 100
measure rebar3 'rebar3 compile' 'rm -rf _build' src/m1.erl
answers rebar3 erl -noshell -pa _build/default/lib/app/ebin -s app main -s erlang halt

write_mix mix 100
measure mix 'mix compile' 'rm -rf _build' lib/m1.ex 'mix run -e App.main'
answers mix mix run -e App.main

if command -v gleam >/dev/null; then
    write_gleam gleam 100
    measure gleam 'gleam build' 'rm -rf build' src/m1.gleam 'gleam run'
    answers gleam gleam run
fi

for task_and_limit in cold:1 nothing:0.05 edit:0.25 run:0.5; do
    task=${task_and_limit%:*}
    for tool in beamtalk gleam rebar3 mix large; do
        [ ! -f "$tool.$task" ] || report "$task, $tool" "$(cat "$tool.$task")" ms
    done
    fastest=$(cat "gleam.$task" "rebar3.$task" "mix.$task" 2>/dev/null | sort -n | head -n 1)
    report "$task, relative to the fastest peer" \
        "$(ratio "$(cat "beamtalk.$task")" "$fastest")" x "${task_and_limit#*:}"
done

report 'nothing, 1,000 classes' "$(cat large.nothing)" ms 60
for task_and_limit in cold:11 edit:2 run:1.3; do
    task=${task_and_limit%:*}
    report "$task, 1,000 classes relative to 100" \
        "$(ratio "$(cat "large.$task")" "$(cat "beamtalk.$task")")" x "${task_and_limit#*:}"
done

# The two peaks, each sampled ten times a second, added up.
cd large || exit
../forget
beamtalk --quiet build &
tool=$!
worker=
while kill -0 "$tool" 2>/dev/null; do
    [ -n "$worker" ] || worker=$(beamtalk doctor | sed -n 's/.* process \([0-9]*\).*/\1/p')
    ps -o pid=,rss= -p "$tool${worker:+,$worker}" || true
    sleep 0.1
done >../memory
wait "$tool"
peak=$(awk '$2 > top[$1] { top[$1] = $2 } END { for (p in top) kb += top[p]; print kb / 1024 }' ../memory)
report 'peak memory at 1,000 classes' "$peak" MB 500
