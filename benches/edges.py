"""Compares fuzz targets by the edges of a subject that their corpora reach. It needs cargo-fuzz.

A package has a target `fuzz_TOOL` for each tool, and `fuzz_text`, which only runs the subject. The tools' own targets also
count the code that builds and prints values. So each writes its inputs as the subject's own to the folder in `TEXTS`,
if that is set, and those go through `fuzz_text`.
"""
import os
import re
import subprocess
import tempfile
from pathlib import Path

SECONDS = 60
RUNS = 3


def compare(package: Path, tools: list[str], features: str = "") -> None:
    """The tools fuzz side by side, each from an empty corpus."""
    for target in [*tools, "text"]:
        # With no sanitizer, it needs no nightly compiler.
        options = ["--fuzz-dir=.", "-O", "-s=none", f"--features={features}", "--codegen-units=4"]
        subprocess.run(["cargo", "fuzz", "build", *options, f"fuzz_{target}"], cwd=package, check=True)
    binaries = next(package.glob("target/*/release/fuzz_text")).parent
    for seed in range(1, RUNS + 1):
        with tempfile.TemporaryDirectory() as scratch:
            corpora = {tool: tempfile.mkdtemp(dir=scratch) for tool in tools}
            limits = [f"-max_total_time={SECONDS}", f"-seed={seed}", f"-artifact_prefix={scratch}/"]
            runs = [subprocess.Popen([binaries / f"fuzz_{tool}", corpora[tool], *limits], stderr=subprocess.DEVNULL) for tool in tools]
            for tool, status in zip(tools, [run.wait() for run in runs]):
                texts = tempfile.mkdtemp(dir=scratch)
                subprocess.run([binaries / f"fuzz_{tool}", corpora[tool], "-runs=0"], env={**os.environ, "TEXTS": texts}, capture_output=True)
                log = subprocess.run([binaries / "fuzz_text", texts, "-runs=0"], capture_output=True, text=True).stderr
                ending = ", and it stopped early" if status else ""
                print(f"| {tool} | run {seed} | {re.findall(r'cov: ([0-9]+)', log)[-1]} edges{ending} |", flush=True)
