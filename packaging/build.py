#!/usr/bin/env python3
"""Builds relx's packages into a folder: the crate, a Python wheel, npm packages, or all files of a release."""

from __future__ import annotations

import argparse
import hashlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from wheel_file import PLATFORMS, is_static, write_wheel

ROOT = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Crate:
    """What Cargo.toml says; every package repeats it."""

    version: str
    description: str
    license: str
    keywords: list[str]
    repository: str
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
            package["repository"],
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
    ended = subprocess.run([found, *arguments], cwd=folder, stdout=subprocess.PIPE, text=True, check=False)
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
        # Trusted publishing compares it with the repository of the workflow.
        "repository": {"type": "git", "url": f"git+{crate.repository}.git"},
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


def build_release(crate: Crate, out: Path, folder: Path) -> None:
    """The binaries in `folder`, their wheels and npm packages, the install script, and the checksums of them all."""
    if any(out.iterdir()):
        sys.exit(f"error: {out} is not empty, and all that is in it would be released; remove it")
    if not crate.version.replace(".", "").isdigit():
        sys.exit(f"error: {crate.version} is a pre-release, and only stable versions are packed")
    binaries = [Binary(it, folder / f"relx-{it}{'.exe' if it.startswith('win32') else ''}") for it in PLATFORMS]
    for binary in binaries:
        if not binary.path.is_file():
            sys.exit(f"error: {binary.path} is missing; a release needs a binary for each system")
        if binary.system.startswith("linux") and not is_static(binary.path.read_bytes()):
            sys.exit(f"error: {binary.path} is not linked statically; build it for a musl target")

    metadata = (
        f"Metadata-Version: 2.4\nName: relx\nVersion: {crate.version}\nSummary: {crate.description}\n"
        f"License-Expression: {crate.license}\nLicense-File: LICENSE\nKeywords: {','.join(crate.keywords)}\n"
        f"Project-URL: Repository, {crate.repository}\nDescription-Content-Type: text/markdown\n\n"
    ) + (ROOT / "README.md").read_text(encoding="utf-8")
    for binary in binaries:
        Path(shutil.copy(binary.path, out)).chmod(0o755)
        write_wheel(out, crate.version, binary.system, binary.path, metadata, ROOT / "LICENSE")
    build_npm(crate, out, binaries)
    shutil.copy(ROOT / "packaging" / "install.sh", out)
    sums = "".join(f"{hashlib.sha256(file.read_bytes()).hexdigest()}  {file.name}\n" for file in sorted(out.iterdir()))
    (out / "SHA256SUMS").write_text(sums, encoding="utf-8")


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
    release = kinds.add_parser("release", help="needs npm, and cargo; compiles nothing")
    release.add_argument("folder", type=Path, help="holds relx-linux-x64 and the binaries of the other systems")
    args = parser.parse_args()

    out: Path = args.out.resolve()
    out.mkdir(parents=True, exist_ok=True)
    if args.kind == "crate":
        build_crate(Crate.read(), out, verify=not args.no_verify)
    elif args.kind == "wheel":
        build_wheel(out, args.profile)
    elif args.kind == "release":
        build_release(Crate.read(), out, args.folder)
    else:
        facts = Crate.read()
        build_npm(facts, out, args.binary or [build_native(facts)])
    print(*sorted(out.iterdir()), sep="\n")


if __name__ == "__main__":
    main()
