# shellcheck shell=sh
# Generated code, beside hand-written Erlang. The package is in bench/kernels/.
cp -R "${checkout:?}/bench/kernels" .
beamtalk --quiet run --package kernels >medians
while read -r name ours erlang; do
    report "$name, relative to Erlang" "$(ratio "$ours" "$erlang")" x 5
done <medians
mean=$(awk '{ sum += log($2 / $3) } END { print exp(sum / NR) }' medians)
report 'geometric mean of the kernels' "$mean" x 2
