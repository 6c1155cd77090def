#!/usr/bin/env python3
"""Gives the share of ANTLR grammars' own example files that cfgenum parses. docs/performance.md has the method.

    benches/grammars/examples.py FOLDER [GRAMMARS] [SEED]

CFGENUM names a built command, if there is one.
"""
import random
import re
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from run import built_command, without_literals


@dataclass
class Share:
    parsed: int
    files: int
    has_host_code: bool
    first_error: str


def examples_in(folder: Path) -> list[Path]:
    """Those that its `desc.xml` names. A file with a `.errors` beside it is meant to be refused."""
    inputs = re.search(r"<inputs>([^<]*\*[^<]*)<", (folder / "desc.xml").read_text(errors="replace"))
    files = sorted(file for file in folder.glob(inputs[1] if inputs else "examples/**/*") if file.is_file() and not file.name.startswith("."))
    is_note = lambda file: file.suffix in (".errors", ".tree", ".trq", ".save") or file.name.lower() == "readme.md"
    return [file for file in files if not is_note(file) and not Path(f"{file}.errors").exists()]


def share_of(folder: Path, command: str) -> Share | None:
    """`None` unless the folder has examples and one parser."""
    texts = {file: without_literals(file.read_text(errors="replace")) for file in sorted(folder.glob("*.g4"))}
    imported = set(re.findall(r"\w+", " ".join(re.findall(r"\bimport\b([^;]*);", " ".join(texts.values())))))
    parsers = [file for file, text in texts.items() if "lexer grammar" not in text and file.stem not in imported]
    examples = examples_in(folder)
    if len(parsers) != 1 or not examples:
        return None
    code = re.sub(r"(options|tokens|channels)\s*\{", "", " ".join(texts.values()))
    start = re.search(r"<entry-?[pP]oint>(\w+)<", "".join(file.read_text(errors="replace") for file in sorted(folder.glob("*.xml"))))
    with tempfile.TemporaryDirectory() as links:
        for place, example in enumerate(examples):
            (Path(links) / f"{place}-{example.name}").symlink_to(example)
        options = ["--start", start[1]] if start else []
        ran = subprocess.run([command, "sample", parsers[0], "-n", "0", "--examples", links, *options], capture_output=True, text=True)
    errors = [line.replace(f"cfgenum: warning: {links}/", "") for line in ran.stderr.splitlines() if "it does not parse" in line]
    parsed = 0 if ran.returncode else len(examples) - len(errors)
    return Share(parsed, len(examples), bool(re.search(r"\{|superClass", code)), next(iter(errors), ran.stderr[-200:].strip() if ran.returncode else ""))


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    root, command = Path(sys.argv[1]).resolve(), built_command()
    wanted, seed = [*map(int, sys.argv[2:]), *[20, 0][len(sys.argv) - 2:]]
    folders = sorted(file.parent for file in root.rglob("desc.xml"))
    random.Random(seed).shuffle(folders)
    shares: list[Share] = []
    for folder in folders:
        if len(shares) < wanted and (share := share_of(folder, command)):
            shares.append(share)
            print(f"| {folder.relative_to(root)} | {'host code' * share.has_host_code} | {share.parsed} of {share.files} | {share.first_error} |", flush=True)
    for name, has_host_code in [("with no host code", False), ("with host code", True)]:
        if group := [share for share in shares if share.has_host_code == has_host_code]:
            parsed, files = sum(share.parsed for share in group), sum(share.files for share in group)
            print(f"{len(group)} grammars {name}: {parsed} of {files} files; mean share {statistics.mean(it.parsed / it.files for it in group):.1%}")


if __name__ == "__main__":
    main()
