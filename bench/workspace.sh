# shellcheck shell=sh
# A workspace of 50 members. Each depends on the one with half its number.
printf '[workspace]\nmembers = ["m*"]\n' >beamtalk.toml
for number in $(seq 50); do
    mkdir -p "m$number/src"
    printf '[package]\nname = "m%s"\nversion = "1.0.0"\n' "$number" >"m$number/beamtalk.toml"
    half=$((number / 2))
    [ "$half" -eq 0 ] ||
        printf '[dependencies]\nm%s = { path = "../m%s" }\n' "$half" "$half" >>"m$number/beamtalk.toml"
    printf 'Object subclass: M%s\n  class number => %s\n' "$number" "$number" >"m$number/src/lib.bt"
done
time=$(median_ms --warmup 3 --runs 30 'beamtalk build')
report 'nothing to do, 50 members' "$time" ms 50
