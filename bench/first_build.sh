# shellcheck shell=sh
# The first build on a machine, which compiles the runtime and the standard library.
beamtalk --quiet new hello
cd hello || exit
export BEAMTALK_HOME=../empty_home
time=$(median_ms --runs 3 --prepare 'rm -rf _build ../empty_home' 'beamtalk build')
report 'first ever build' "$(ratio "$time" 1000)" s 15
