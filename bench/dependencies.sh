# shellcheck shell=sh
# A registry of 200 packages with 20 versions each, in real git repositories.
export BEAMTALK_REGISTRY="$PWD/registry"
mkdir -p registry/packages

# Usage: add_file PATH TEXT. Adds a file to the commit that git fast-import is reading.
add_file() {
    printf 'M 100644 inline %s\ndata <<END\n%b\nEND\n' "$1" "$2"
}

# Each needs the next two, and every tenth holds the next one back, so the solver has to choose.
for number in $(seq 200); do
    git init --quiet --bare "p$number.git"
    for minor in $(seq 0 19); do
        needs=
        [ "$number" -ge 200 ] || needs="p$((number + 1)) = '~> 1.0'"
        [ $((number % 10)) -ne 1 ] || needs="p$((number + 1)) = '< 1.10.0'"
        [ "$number" -ge 199 ] || needs="$needs\np$((number + 2)) = '~> 1.0'"
        printf 'commit refs/tags/v1.%s.0\ncommitter b <b@example.com> 0 +0000\ndata 0\n' "$minor"
        add_file beamtalk.toml \
            "[package]\nname = 'p$number'\nversion = '1.$minor.0'\n[dependencies]\n$needs"
        add_file src/lib.bt "Object subclass: P$number\n  class minor => $minor"
        printf "[[versions]]\nversion = '1.%s.0'\ngit = '%s'\n" "$minor" "$PWD/p$number.git" \
            >>"registry/packages/p$number.toml"
    done | git -C "p$number.git" fast-import --quiet
done

beamtalk --quiet new fifty
beamtalk --quiet deps add p151 --package fifty
time=$(median_ms --warmup 3 --runs 50 'beamtalk build --package fifty')
report 'nothing to do, 50 locked dependencies' "$time" ms 50

beamtalk --quiet new all
beamtalk --quiet deps add p1 --package all
time=$(median_ms --runs 10 --prepare 'rm all/beamtalk.lock' 'beamtalk deps fetch --package all')
report 'solving 200 packages of 20 versions' "$time" ms 1000
