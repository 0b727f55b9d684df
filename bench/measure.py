"""Times whole processes with hyperfine, and takes their peak memory with GNU time."""

from __future__ import annotations

import json
import shlex
import statistics
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Measure:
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
    megabytes = peak_memory(folder, command, prepare)
    return Measure(statistics.median(times(folder, command, runs, prepare)), megabytes)


def in_turns(folder: Path, commands: list[str], turns: int, runs: int, prepare: str | None = None) -> list[Measure]:
    """As `measure`, but the commands take turns, so that a slow spell of the machine hits them alike."""
    memories = [peak_memory(folder, command, prepare) for command in commands]
    seconds: list[list[float]] = [[] for _ in commands]
    for _ in range(turns):
        for command, own in zip(commands, seconds):
            own += times(folder, command, runs, prepare)
    return [Measure(statistics.median(own), megabytes) for own, megabytes in zip(seconds, memories)]


def peak_memory(folder: Path, command: str, prepare: str | None = None) -> float:
    if prepare:
        subprocess.run(shlex.split(prepare), cwd=folder, check=True)
    timed = ["time", "--format=%M", *shlex.split(command)]
    ended = subprocess.run(timed, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    if ended.returncode != 0:
        raise SystemExit(f"error: `{command}` failed in {folder}:\n{ended.stderr}")
    return int(ended.stderr.split()[-1]) * 1024 / 1e6


def times(folder: Path, command: str, runs: int, prepare: str | None = None) -> list[float]:
    with tempfile.TemporaryDirectory() as scratch:
        report = Path(scratch) / "report"
        flags = ["--shell=none", "--style=none", f"--runs={runs}", f"--export-json={report}"]
        flags += ["--prepare", prepare] if prepare else []
        subprocess.run(["hyperfine", *flags, command], cwd=folder, check=True, stderr=subprocess.DEVNULL)
        return [float(seconds) for seconds in json.loads(report.read_text())["results"][0]["times"]]
