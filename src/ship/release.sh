#!/bin/sh
# Starts and controls this OTP release. Its folder may be moved.
set -eu

name='@NAME@'
version='@VERSION@'
erts='@ERTS@'
entry='@ENTRY@'

fail() {
    echo "error: $1" >&2
    exit 1
}

self=$0
while [ -L "$self" ]; do
    link=$(readlink "$self")
    case $link in
        /*) self=$link ;;
        *) self=$(dirname "$self")/$link ;;
    esac
done
ROOTDIR=$(CDPATH='' cd "$(dirname "$self")/.." && pwd -P)
release=$ROOTDIR/releases/$version
vm_args=${RELEASE_VM_ARGS:-$release/vm.args}
sys_config=${RELEASE_SYS_CONFIG:-$release/sys.config}
export ERL_CRASH_DUMP_SECONDS="${ERL_CRASH_DUMP_SECONDS:-0}"

find_vm() {
    BINDIR=$ROOTDIR/erts-$erts/bin
    libraries=$ROOTDIR/erts-$erts/lib
    [ ! -d "$libraries" ] || export LD_LIBRARY_PATH="$libraries${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
    [ ! -d "$BINDIR" ] || return 0
    command -v erl >/dev/null ||
        fail "Erlang is not installed: install it, or make the release with --include-erts"
    # This boots no VM, which would look for its files in the current folder.
    BINDIR=$(ERL_FLAGS='' ERL_AFLAGS='' ERL_ZFLAGS='' erl -emu_args_exit </dev/null |
        sed -n '/^-bindir$/{n;p;q;}')
    case $BINDIR in
        */erts-"${erts%%.*}".*) ;;
        *) fail "this release needs ERTS ${erts%%.*}, and \`erl\` is $BINDIR: use --include-erts" ;;
    esac
}

# Usage: vm BOOT_SCRIPT ARGUMENT... Becomes a VM, with all of vm.args but the node's name.
# It reads the cookie from the home that it starts with, so the cookie is on no command line.
# The release's code comes before the current folder's while it boots, and then that is dropped.
vm() {
    find_vm
    boot=$release/$1
    shift
    export ROOTDIR BINDIR EMU=beam PROGNAME="$name"
    home=${HOME:-/}
    HOME=$ROOTDIR/releases exec "$BINDIR/erlexec" -boot "$boot" +fnu -env HOME "$home" \
        -pa "$ROOTDIR"/lib/*/ebin -run code del_path . -args_file /dev/fd/7 "$@" 7<<END
$(sed -E 's/(^|[[:space:]])-s?name[[:space:]]+[^[:space:]]+//' "$vm_args")
END
}

# Usage: boot ARGUMENT... A VM with the release's applications.
boot() {
    vm start -config "$sys_config" -beamtalk_runtime package "'$name'" in_release true "$@"
}

# Usage: visit ARGUMENT... A VM that can reach the node, and that nothing can reach.
visit() {
    [ -n "$node" ] || fail "vm.args gives the node no name, so it cannot be reached"
    case $node in
        *@*) host=@${node#*@} ;;
        *) host= ;;
    esac
    vm start_clean "$name_flag" "visitor$$$host" \
        -dist_listen false -start_epmd false "$@"
}

[ -r "$vm_args" ] || fail "cannot read $vm_args"
named=$(sed -nE 's/#.*//; s/.*(^|[[:space:]])(-s?name)[[:space:]]+([^[:space:]]+).*/\2 \3/p' \
    "$vm_args" | head -n 1)
name_flag=${named%% *}
name_flag=${name_flag:--name}
node=${RELEASE_NODE:-${named#* }}

command=${1-}
[ $# -eq 0 ] || shift
case $command,$# in
    start,*)
        # shellcheck disable=SC2086 # A class and a selector.
        [ -z "$entry" ] || set -- -s beamtalk_release enter -extra $entry "$@"
        # A node with a local name stays local, even under a vm.args that forgets to say so.
        case $node in
            *@127.0.0.1 | *@localhost)
                export ERL_EPMD_ADDRESS="${ERL_EPMD_ADDRESS:-127.0.0.1}"
                sed 's/#.*//' "$vm_args" "$sys_config" | grep -q inet_dist_use_interface ||
                    set -- -kernel inet_dist_use_interface '{127,0,0,1}' "$@"
                ;;
        esac
        boot ${node:+"$name_flag" "$node"} +Bd -noinput "$@"
        ;;
    eval,1) boot +Bd -noinput -s beamtalk_release eval -extra "$1" ;;
    rpc,1 | stop,0 | pid,0) visit +Bd -noinput -s beamtalk_release "$command" -extra "$node" "$@" ;;
    remote,0) visit -remsh "$node" ;;
    *)
        cat >&2 <<END
Usage: $name COMMAND

  start            Runs the release in the foreground, until SIGTERM
  stop             Stops the running node, and waits for it
  remote           Opens an Erlang shell in the running node
  rpc EXPRESSION   Evaluates Erlang in the running node
  pid              Prints the running node's process id
  eval EXPRESSION  Boots the release in a fresh VM, evaluates Erlang, and exits
END
        exit 2
        ;;
esac
