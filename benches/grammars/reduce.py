#!/usr/bin/env python3
"""Compares `cfgenum reduce` with picireny on five planted faults. docs/performance.md has the method.

    benches/grammars/reduce.py ANTLR_JAR [SEED]

It needs Java, picireny in the Python that runs it, and a jar of ANTLR 4.9. CFGENUM names a built command, if there is one.
"""
import random
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from run import HERE, built_command

GRAMMAR = HERE / "Script.g4"
LEAST_BYTES = 12_000
NAMES = ["count", "item", "total", "left", "right", "step", "table", "limit"]


@dataclass
class Fault:
    name: str
    plants: list[str]
    """Statements, each put in a place of its own."""
    pattern: str
    """The program fails if this matches its text without blanks."""


FAULTS = [
    Fault("a division by zero", ["let step = table[(count + 7) / 0] * 3;"], r"/0(?!\d)"),
    Fault("a break in an if in a loop", ["while left < 9 { step(1); if right { total; break; } }"], r"while[^{]*\{[^{}]*if[^{]*\{[^{}]*break"),
    Fault("a name that is declared twice", ["let twice = 1 + item;", "let twice = left(2);"], r"lettwice=.*lettwice="),
    Fault("three lists inside each other", ["total([1, [item, [2, 3], left], 4]);"], r"[(,\[;{=]\[[^\[\]]*(?<=[,\[])\[[^\[\]]*(?<=[,\[])\["),
    Fault("three statements far apart", ["open_file(table, 1);", "close_file(2 * step);", "let item = read_file(left) + 1;"], r"^(?=.*open_file\()(?=.*close_file\()(?=.*read_file\()"),
]

JUDGE = """#!{python} -SE
import re, sys
with open({calls!r}, "a") as calls:
    calls.write(".")
sys.exit(not re.search({pattern!r}, "".join(open(sys.argv[1]).read().split())))
"""


def expression(rng: random.Random, depth: int) -> str:
    if depth == 0 or rng.random() < 0.25:
        return rng.choice([*NAMES, str(rng.randint(1, 99))])
    left, right, name = expression(rng, depth - 1), expression(rng, depth - 1), rng.choice(NAMES)
    return rng.choice([f"{left} {rng.choice('+-*<')} {right}", f"({left} / {right})", f"{name}({left}, {right})", f"{name}[{left}]"])


def block(rng: random.Random, depth: int) -> str:
    """It has `@` wherever a statement may be planted."""
    def statement() -> str:
        value = expression(rng, 3)
        if depth > 0 and rng.random() < 0.4:
            return rng.choice([f"if {value} ", f"while {value} ", f"if {value} {block(rng, 0)} else "]) + block(rng, depth - 1)
        return rng.choice([f"let {rng.choice(NAMES)} = {value};", f"{value};", f"return {value};"])
    return "{\n" + "".join(f"@{statement()}\n" for _ in range(rng.randint(1, 4))) + "}"


def program_with(fault: Fault, rng: random.Random) -> str:
    text = ""
    while len(text) < LEAST_BYTES:
        text += f"fn {rng.choice(NAMES)}({', '.join(rng.sample(NAMES, 2))}) {block(rng, 3)}\n"
    parts = text.split("@")
    for place, plant in zip(rng.sample(range(len(parts) - 1), len(fault.plants)), fault.plants):
        parts[place] += f"{plant}\n"
    return "".join(parts)


def outcome(command: list[object], folder: Path, result: str) -> str:
    """Characters that are not blank, and calls of the program."""
    (folder / "calls").write_text("")
    subprocess.run(list(map(str, command)), cwd=folder, check=True, capture_output=True)
    return f"{len(re.sub(r'[ ]|[^ -~]', '', (folder / result).read_text()))} | {len((folder / 'calls').read_text())}"


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    jar, rng = Path(sys.argv[1]).resolve(), random.Random(int(sys.argv[2]) if len(sys.argv) > 2 else 0)
    ours = [built_command(), "reduce", GRAMMAR, "input", "--out", "ours", "-j", 1, "--fail-on-exit", 0, "--", "./judge", "{}"]
    theirs = [Path(sys.executable).with_name("picireny"), "-i", "input", "--test", "./judge", "-g", GRAMMAR, "-s", "program", "--antlr", jar,
              "-o", "theirs", "--cache", "content", "--sys-recursion-limit", 10_000, "--phase"]
    print("| Fault | Ours: characters | calls | picireny: characters | calls | with hoisting: characters | calls |")
    for fault in FAULTS:
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            (folder / "input").write_text(program_with(fault, rng))
            (folder / "judge").write_text(JUDGE.format(python=sys.executable, calls=str(folder / "calls"), pattern=fault.pattern))
            (folder / "judge").chmod(0o755)
            cells = [outcome(ours, folder, "ours"), *(outcome([*theirs, phase], folder, "theirs/input") for phase in ["prune", "prune+hoist"])]
            print(f"| {fault.name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
