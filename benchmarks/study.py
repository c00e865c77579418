"""Whole study commands, each into an empty folder: a bootstrap, and a heavy study on one worker and on two."""

import json
import tempfile
from pathlib import Path

from benchmarks.campaign import run

_BOOTSTRAP = "[bootstrap]\nresamples = 1000"
_HEAVY = """[grid]
"uncertainty.capacity.cov" = [0.08, 0.09, 0.10, 0.11, 0.12, 0.13, 0.14, 0.15]
"uncertainty.wave.mean" = [0.9, 0.95, 1.0, 1.05, 1.1, 1.15]
"uncertainty.nonlinear.cov" = [0.10, 0.125, 0.15, 0.175, 0.20]"""


def study(text, workers):
    """Seconds, and the results."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "study.toml").write_text(f'campaign = "bundled"\n{text}\n', "utf-8")
        seconds, _ = run("study", folder / "study.toml", "-o", folder, "--workers", str(workers))
        return seconds, json.loads((folder / "study.json").read_text("utf-8"))


def measure():
    seconds, results = study(_BOOTSTRAP, 1)
    failed = results["bootstrap"]["failed"]
    yield "1,000 bootstrap optima of the bundled fleet, one worker", f"{seconds:.1f} s, {failed} failed"
    (one, alone), (two, shared) = study(_HEAVY, 1), study(_HEAVY, 2)
    assert alone == shared, "two workers gave other numbers than one"
    yield f"{len(alone['grid'])} full calibrations of the bundled fleet, one worker", f"{one:.1f} s"
    yield "the same, two workers", f"{two:.1f} s, {one / two:.2f} times as fast"
