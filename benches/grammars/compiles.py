#!/usr/bin/env python3
"""Gives the share of `cfgenum test`'s sentences that a C compiler accepts. docs/performance.md has the method.

    benches/grammars/compiles.py C_PARSER_G4 [COMPILER] [SEED] [FLAGS OF TEST...]

CFGENUM names a built command, if there is one.
"""
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from run import built_command

SENTENCES = 5_000
# The compiler gets a file of its own to write, since tcc deletes what is there.
JUDGE = '"$0" -w -c -o "$1.o" "$1" 2> "$1.o.log"; code=$?; rm -f "$1.o" "$1.o.log"; echo $code $(wc -w < "$1") >> runs; exit $((code > 0))'


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    compiler, seed = [*sys.argv[2:4], *["tcc", "0"][len(sys.argv[2:4]):]]
    test = [built_command(), "test", Path(sys.argv[1]).resolve(), "-n", SENTENCES, "--seed", seed, "--suffix", ".c", *sys.argv[4:]]
    for flags in [[], ["--valid-exit", "0"]]:
        with tempfile.TemporaryDirectory() as folder:
            ran = subprocess.run(list(map(str, [*test, *flags, "--", "sh", "-c", JUDGE, compiler, "{}"])), cwd=folder, capture_output=True, text=True)
            runs = [line.split() for line in (Path(folder) / "runs").read_text().splitlines()]
        lengths = [int(words) for code, words in runs if code == "0"]
        print(f"| {' '.join(flags)} | {len(lengths) / len(runs):.0%} | {statistics.median(lengths):.0f} | {(ran.stdout + ran.stderr * bool(ran.returncode)).splitlines()[-1]} |")


if __name__ == "__main__":
    main()
