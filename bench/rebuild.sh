# shellcheck shell=sh
# Builds of the scaffold once the runtime is in the cache.
beamtalk --quiet new hello
cd hello || exit
time=$(median_ms --warmup 3 --runs 50 'beamtalk build')
report 'build with nothing to do' "$time" ms
time=$(median_ms --runs 10 --prepare 'beamtalk clean' 'beamtalk build')
report 'build after clean, from the cache' "$time" ms
time=$(median_ms --runs 10 'beamtalk build --force')
report 'build that compiles one file' "$time" ms
