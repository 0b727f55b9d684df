#!/usr/bin/env python3
"""Builds relx's packages into a folder: the crate, a Python wheel, or npm packages that carry the binary."""

from __future__ import annotations

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Crate:
    """What Cargo.toml says; every package repeats it."""

    version: str
    description: str
    license: str
    keywords: list[str]
    target: Path

    @staticmethod
    def read() -> Crate:
        metadata = json.loads(run("cargo", "metadata", "--no-deps", "--format-version=1"))
        package = metadata["packages"][0]
        return Crate(
            package["version"],
            package["description"],
            package["license"],
            package["keywords"],
            Path(metadata["target_directory"]),
        )


@dataclass(frozen=True)
class Binary:
    """A built relx, and its system as Node names it: `linux-x64`, `darwin-arm64`, `win32-x64`."""

    system: str
    path: Path

    @staticmethod
    def parse(argument: str) -> Binary:
        system, _, path = argument.partition("=")
        if system.count("-") != 1 or not Path(path).is_file():
            raise argparse.ArgumentTypeError("expected SYSTEM=FILE, such as linux-x64=target/release/relx")
        return Binary(system, Path(path))


def run(program: str, *arguments: str | Path, folder: Path = ROOT) -> str:
    found = shutil.which(program)
    if found is None:
        sys.exit(f"error: `{program}` is not on PATH; install it and try again")
    ended = subprocess.run([found, *arguments], cwd=folder, stdout=subprocess.PIPE, text=True)
    if ended.returncode != 0:
        sys.exit(f"error: `{program}` failed; its message is above")
    return ended.stdout.strip()


def build_crate(crate: Crate, out: Path, verify: bool) -> None:
    run("cargo", "package", "--locked", "--allow-dirty", *([] if verify else ["--no-verify"]))
    shutil.copy(crate.target / "package" / f"relx-{crate.version}.crate", out)


def build_wheel(out: Path, profile: str) -> None:
    run("maturin", "build", "--profile", profile, "--out", out)


def build_native(crate: Crate) -> Binary:
    run("cargo", "build", "--release", "--locked")
    system = run("node", "--print", "process.platform + '-' + process.arch")
    return Binary(system, crate.target / "release" / ("relx.exe" if os.name == "nt" else "relx"))


def build_npm(crate: Crate, out: Path, binaries: list[Binary]) -> None:
    """One package for each system, and `relx`, which depends on them all; npm installs the one that fits."""
    for binary in binaries:
        platform, cpu = binary.system.split("-")
        name = "relx.exe" if platform == "win32" else "relx"
        fields: dict[str, object] = {"os": [platform], "cpu": [cpu], "preferUnplugged": True}
        pack_npm(crate, out, f"relx-{binary.system}", fields, binary.path, name)
    launcher: dict[str, object] = {
        "bin": {"relx": "bin/relx.js"},
        "engines": {"node": ">=18"},
        "optionalDependencies": {f"relx-{binary.system}": crate.version for binary in binaries},
    }
    pack_npm(crate, out, "relx", launcher, ROOT / "packaging" / "npm" / "relx.js", "relx.js")


def pack_npm(crate: Crate, out: Path, name: str, fields: dict[str, object], program: Path, program_name: str) -> None:
    manifest = {
        "name": name,
        "version": crate.version,
        "description": crate.description,
        "license": crate.license,
        "keywords": crate.keywords,
        **fields,
    }
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "package.json").write_text(json.dumps(manifest, indent=2) + "\n", encoding="utf-8")
        (folder / "bin").mkdir()
        Path(shutil.copy(program, folder / "bin" / program_name)).chmod(0o755)
        for document in ("README.md", "LICENSE"):
            shutil.copy(ROOT / document, folder)
        run("npm", "pack", "--loglevel=error", "--pack-destination", out, folder=folder)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=ROOT / "dist", help="where the packages go (default: dist)")
    kinds = parser.add_subparsers(dest="kind", required=True)
    crate = kinds.add_parser("crate", help="needs cargo")
    crate.add_argument("--no-verify", action="store_true", help="do not compile the packed crate")
    wheel = kinds.add_parser("wheel", help="needs cargo and maturin")
    wheel.add_argument("--profile", default="release", help="the Cargo profile to build with")
    npm = kinds.add_parser("npm", help="needs npm, and cargo")
    npm.add_argument(
        "--binary",
        type=Binary.parse,
        action="append",
        metavar="SYSTEM=FILE",
        help="pack this binary; repeat for each system (default: build one for this system)",
    )
    args = parser.parse_args()

    out: Path = args.out.resolve()
    out.mkdir(parents=True, exist_ok=True)
    if args.kind == "crate":
        build_crate(Crate.read(), out, verify=not args.no_verify)
    elif args.kind == "wheel":
        build_wheel(out, args.profile)
    else:
        facts = Crate.read()
        build_npm(facts, out, args.binary or [build_native(facts)])
    print(*sorted(out.iterdir()), sep="\n")


if __name__ == "__main__":
    main()
