#!/usr/bin/env python3
"""Compares `cfgenum sample` with Grammarinator on ANTLR grammars. docs/performance.md has the method.

    benches/grammars/run.py FOLDER ANTLR_JAR [GRAMMARS] [SEED]

It needs Java, and Grammarinator in the Python that runs it. CFGENUM names a built command, if there is one.
"""
import os
import random
import re
import resource
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
SENTENCES = 200
TIMED_SENTENCES = 20_000
DEPTH = 20
PATIENCE = 25


@dataclass
class Grammar:
    files: list[Path]
    """A combined grammar, or a lexer and then its parser."""
    start: str


@dataclass
class Score:
    parsing: float
    rules: float
    rate: float


def built_command() -> str:
    if "CFGENUM" not in os.environ:
        subprocess.run(["cargo", "build", "-q", "--release", "--features", "cli"], cwd=HERE, check=True)
    return os.environ.get("CFGENUM", str(HERE.parent.parent / "target/release/cfgenum"))


def without_literals(text: str) -> str:
    """Comments and classes go too."""
    return re.sub(r"(?s)'(\\.|[^'\\\n])*'|/\*.*?\*/|//[^\n]*|\[(\\.|[^]\\\n])*\]", " ", text)


def grammar_in(folder: Path) -> Grammar | None:
    """Only one that ANTLR's interpreter can judge: with no modes, imports or host code."""
    files = sorted(folder.glob("*.g4"), key=lambda file: "lexer grammar" not in file.read_text(errors="replace"))
    texts = [file.read_text(errors="replace") for file in files]
    bare = [without_literals(text) for text in texts]
    is_whole = len(files) == 1 and "parser grammar" not in bare[0] or len(files) == 2 and "parser grammar" in bare[1]
    code = re.sub(r"(options|tokens|channels)\s*\{", "", " ".join(bare))
    if not is_whole or re.search(r"\{|superClass|\b(mode|import)\s+\w+\s*[;,]", code):
        return None
    start = re.search(r"(?m)^([a-z]\w*)\s*:[^;]*\bEOF\b", bare[-1])
    return Grammar(files, start[1]) if start else None


def timed(command: list[object], folder: Path) -> float:
    """In seconds of CPU."""
    start = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    subprocess.run(list(map(str, command)), cwd=folder, check=True, timeout=PATIENCE, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - start


def ours(grammar: Grammar, folder: Path, command: str) -> float:
    sample = [command, "sample", grammar.files[-1], "--start", grammar.start, "--seed", 1, "-n"]
    timed([*sample, SENTENCES, "--out", "ours"], folder)
    return TIMED_SENTENCES / timed([*sample, TIMED_SENTENCES], folder)


def theirs(grammar: Grammar, folder: Path) -> float:
    """Its rate leaves out the time that it takes to start, and to write its generator."""
    timed([sys.executable, "-m", "grammarinator.process", *grammar.files, "-o", ".", "--no-actions"], folder)
    name = next(folder.glob("*Generator.py")).stem
    has_spaces = re.search(r"->\s*(skip|channel)", grammar.files[0].read_text(errors="replace"))
    spacing = ["-s", "grammarinator.runtime.simple_space_serializer"] if has_spaces else []
    generate = [sys.executable, "-m", "grammarinator.generate", f"{name}.{name}", "-r", grammar.start, "-d", DEPTH, "--sys-path", ".",
                "-j", 1, "--random-seed", 1, *spacing, "-n"]
    first = timed([*generate, SENTENCES, "-o", "theirs/%d"], folder)
    start_up = timed([*generate, 1, "--stdout"], folder)
    # A short run would be lost in the noise of starting.
    count = SENTENCES * (10 if first < 2 * start_up else 1)
    return count / max(timed([*generate, count, "--stdout"], folder) - start_up, 0.01)


def compare(grammar: Grammar, jar: Path, judge: Path, command: str) -> list[Score]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        rates = [ours(grammar, folder, command), theirs(grammar, folder)]
        verdicts = subprocess.check_output(["java", "-XX:TieredStopAtLevel=1", "-Xss64m", "-cp", f"{jar}{os.pathsep}{judge}", "Judge", grammar.start, *grammar.files],
                                           cwd=folder, text=True, timeout=PATIENCE, stderr=subprocess.DEVNULL)
    return [Score(*map(float, line.split()), rate) for line, rate in zip(verdicts.splitlines()[-2:], rates)]


def row(name: str, scores: list[Score]) -> None:
    us, them = scores
    print(f"| {name} | {us.parsing:.0%} | {them.parsing:.0%} | {us.rules:.0%} | {them.rules:.0%} | {us.rate / them.rate:.0f} |", flush=True)


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    root, jar = (Path(argument).resolve() for argument in sys.argv[1:3])
    wanted, seed = [*map(int, sys.argv[3:]), *[20, 0][len(sys.argv) - 3:]]
    command = built_command()
    folders = sorted({file.parent for file in root.rglob("*.g4")})
    random.Random(seed).shuffle(folders)
    results: list[list[Score]] = []
    print("| Grammar | Parse: ours | theirs | Rules: ours | theirs | Our rate over theirs |")
    with tempfile.TemporaryDirectory() as judge:
        subprocess.run(["javac", "-cp", jar, "-d", judge, HERE / "Judge.java"], check=True)
        for grammar in filter(None, map(grammar_in, folders)):
            name = str(grammar.files[0].parent.relative_to(root))
            try:
                results.append(compare(grammar, jar, Path(judge), command))
                row(name, results[-1])
            except subprocess.SubprocessError as error:
                print(f"| {name} | left out: {' '.join(map(str, error.cmd[:3]))} failed or took too long |", flush=True)
            if len(results) == wanted:
                break
    row("mean; for the rate, of logarithms", [Score(statistics.mean(it.parsing for it in tool), statistics.mean(it.rules for it in tool),
                                                    statistics.geometric_mean(it.rate for it in tool)) for tool in zip(*results)])


if __name__ == "__main__":
    main()
