# shellcheck shell=sh
# `check` at 1,000 annotated classes. Then `check` and `build` after two edits of the class that all the others
# call: one changes a body, and one adds a method.
# shellcheck source=bench/support/programs.sh
. "${checkout:?}/bench/support/programs.sh"

write_beamtalk large 1000
cd large || exit
for file in src/m[0-9]*.bt src/shared.bt; do
    sed -e 's/: xs =>/: xs :: List(Integer) -> Integer =>/' \
        -e 's/: n =>/: n :: Integer -> Integer =>/' "$file" >../typed
    mv ../typed "$file"
done
cat >../edit_body <<'END'
#!/bin/sh
awk 'NR == 2 { sub(/[0-9]+$/, $NF + 1) } 1' src/shared.bt >../edited
mv ../edited src/shared.bt
END
cat >../add_method <<'END'
#!/bin/sh
echo "  class added$(grep -c '' src/shared.bt): n => n + 1" >>src/shared.bt
END
chmod +x ../edit_body ../add_method

# A cold check has an empty store, and so reads the standard library too.
time=$(export BEAMTALK_HOME="$PWD/../cold" && median_ms --runs 10 --prepare 'rm -rf ../cold' 'beamtalk check')
report 'check, cold' "$time" ms 1500
time=$(median_ms --warmup 2 --runs 15 'beamtalk check')
report 'check, nothing to do' "$time" ms

for command in check build; do
    body=$(median_ms --warmup 2 --runs 15 --prepare ../edit_body "beamtalk $command")
    method=$(median_ms --warmup 2 --runs 15 --prepare ../add_method "beamtalk $command")
    case $command in
        check) report 'check, a body edited' "$body" ms 100 ;;
        build) report 'build, a body edited' "$body" ms ;;
    esac
    report "$command, a method added" "$method" ms
    report "$command, a method relative to a body" "$(ratio "$method" "$body")" x 2
done
