# shellcheck shell=sh
# A program that counts the lines and bytes of its input. The time includes starting the VM.
beamtalk --quiet new count
cd count || exit
cat >src/main.bt <<'END'
Object subclass: Main
  class run =>
    lines := 0
    bytes := 0
    line := Console readLine
    [line notNil] whileTrue: [
      lines := lines + 1
      bytes := bytes + line byteSize
      line := Console readLine
    ]
    Console printLine: "{lines} lines, {bytes} bytes"
END
lines=1000000
awk -v lines=$lines 'BEGIN {
    for (n = 1; n <= lines; n++) printf "%d,2024-05-17T09:30:00Z,Zürich,東京,parcel %d was sorted and sent on\n", n, n * 7
}' >input
beamtalk --quiet run <input | grep -q "^$lines lines"
time=$(median_ms --runs 5 "sh -c 'cat input | beamtalk --quiet run'")
report 'lines read from stdin, in thousands' "$(ratio $lines "$time")" /s
report 'reading 200,000 lines' "$(ratio "$time" $((lines / 200000)))" ms 1000
