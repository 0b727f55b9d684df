"""Times whole processes with hyperfine, and takes their peak memory with GNU time."""

from __future__ import annotations

import json
import shlex
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Measure:
    command: str
    seconds: float
    megabytes: float

    @property
    def time(self) -> str:
        return duration(self.seconds)


def duration(seconds: float) -> str:
    if seconds >= 1:
        return f"{seconds:.2f} s"
    return f"{seconds * 1000:.1f} ms" if seconds < 0.1 else f"{seconds * 1000:.0f} ms"


def measure(folder: Path, command: str, runs: int, prepare: str | None = None) -> Measure:
    """The median of `runs` runs. The run that takes the memory comes first and warms the caches."""
    with tempfile.TemporaryDirectory() as scratch:
        report = Path(scratch) / "report"
        if prepare:
            subprocess.run(shlex.split(prepare), cwd=folder, check=True)
        timed = ["time", "--format=%M", f"--output={report}", *shlex.split(command)]
        first = subprocess.run(timed, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
        if first.returncode != 0:
            raise SystemExit(f"error: `{command}` failed in {folder}:\n{first.stderr}")
        kibibytes = int(report.read_text())

        flags = ["--shell=none", "--style=none", f"--runs={runs}", f"--export-json={report}"]
        flags += ["--prepare", prepare] if prepare else []
        subprocess.run(["hyperfine", *flags, command], cwd=folder, check=True, stderr=subprocess.DEVNULL)
        median = float(json.loads(report.read_text())["results"][0]["median"])
    return Measure(command, median, kibibytes * 1024 / 1e6)
