# shellcheck shell=sh
# `fmt-check` at 1,000 classes: when all are formatted, and when each needs a diff.
# shellcheck source=bench/support/programs.sh
. "${checkout:?}/bench/support/programs.sh"

write_beamtalk large 1000
cd large || exit

time=$(median_ms --warmup 2 --runs 10 --ignore-failure 'beamtalk fmt-check')
report 'fmt-check, every file differs' "$time" ms
beamtalk --quiet fmt
time=$(median_ms --warmup 2 --runs 15 'beamtalk fmt-check')
report 'fmt-check, all formatted' "$time" ms 500
