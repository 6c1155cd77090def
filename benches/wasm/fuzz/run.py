#!/usr/bin/env python3
"""Compares `fuzz_target!` with wasm-smith on wasmi. docs/performance.md has the method."""
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.append(str(HERE.parent.parent))
sys.dont_write_bytecode = True
import edges  # noqa: E402

edges.compare(HERE, ["cfgenum", "smith"])
