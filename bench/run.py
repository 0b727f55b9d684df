#!/usr/bin/env python3
"""Measures relx beside its peers and prints Markdown tables.

Needs cargo, cmake, Node 22, hyperfine, GNU time and git 2.45 or later. Peers and histories are kept in the
work folder, so only the first run is slow.
"""

from __future__ import annotations

import argparse
import json
import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import history
from measure import Measure, duration, in_turns, measure

ROOT = Path(__file__).resolve().parent.parent
MESSAGE = "feat(api): add paging to the list endpoints\n\nLarge accounts timed out on one big page.\n\nRefs: #12\n"
RELX_CONFIG = """\
[commit]
types = ["feat", "fix", "docs", "refactor", "test", "chore"]
scopes = ["api", "cli", "core"]

[lint.rules]
header-max-length = { level = "error", value = 72 }
"""
COMMITTED_CONFIG = """\
style = "conventional"
subject_capitalized = false
allowed_types = ["feat", "fix", "docs", "refactor", "test", "chore"]
allowed_scopes = ["api", "cli", "core"]
subject_length = 72
"""


def run(*words: str | Path, folder: Path | None = None) -> None:
    subprocess.run(words, cwd=folder, check=True, stdout=sys.stderr)


def install_changesets(work: Path) -> None:
    if int(subprocess.check_output(["node", "--print", "parseInt(process.versions.node)"])) < 22:
        sys.exit("error: changesets needs Node 22 or later; put it on PATH, or choose other tables with --only")
    if not (work / "node_modules/.bin/changeset").exists():
        run("npm", "install", "--prefix", work, "--ignore-scripts", "--loglevel=error", "@changesets/cli@3.2.0")


def install_peers(work: Path) -> None:
    if not (work / "python/bin/git-cliff").exists():
        run(sys.executable, "-m", "venv", work / "python")
        run(work / "python/bin/pip", "install", "--quiet", "committed==1.1.11", "git-cliff==2.14.2")
    if not (work / "bin/convco").exists():
        run("cargo", "install", "--locked", "--root", work, "convco@^0.6")
    if not (work / "node_modules/.bin/husky").exists():
        packages = ["husky@9.1.7", "@commitlint/cli@20.5.3", "@commitlint/config-conventional@20.5.3"]
        run("npm", "install", "--prefix", work, "--ignore-scripts", "--loglevel=error", *packages)


def isolate(work: Path, relx: Path) -> None:
    """Puts relx and the peers first on PATH, and keeps the user's git config out of the figures."""
    (work / "bin").mkdir(exist_ok=True)
    shutil.copy(relx, work / "bin/relx")
    (work / "gitconfig").write_text("[user]\nname = Dev\nemail = dev@example.com\n[maintenance]\nauto = false\n")
    folders = [work / "bin", work / "python/bin", work / "node_modules/.bin"]
    os.environ["PATH"] = os.pathsep.join([*map(str, folders), os.environ["PATH"]])
    os.environ.update(GIT_CONFIG_GLOBAL=str(work / "gitconfig"), GIT_CONFIG_NOSYSTEM="1")


def fresh_repository(folder: Path, *flags: str) -> Path:
    shutil.rmtree(folder, ignore_errors=True)
    run("git", "init", "--quiet", "--initial-branch=main", *flags, folder)
    (folder / "message").write_text(MESSAGE)
    return folder


def last_20000(folder: Path) -> str:
    """That many with the merged side commits. The base is an id, as in CI: a peer pays extra to count back."""
    base = subprocess.run(["git", "rev-parse", "HEAD~19600"], cwd=folder, check=True, capture_output=True, text=True)
    return f"{base.stdout.strip()}..HEAD"


def row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def table(*headings: str) -> None:
    print()
    row(*headings)
    row(*["---"] * len(headings))


def beside(work: str, peer: str, ours: Measure, theirs: Measure) -> None:
    share = f"{ours.seconds / theirs.seconds:.2f}"
    row(work, ours.time, f"{ours.megabytes:.0f} MB", f"`{peer}`", theirs.time, f"{theirs.megabytes:.0f} MB", share)


def against_peers(work: Path) -> None:
    table("Work", "relx", "Memory", "Peer", "Its time", "Its memory", "Share")
    small = fresh_repository(work / "small")
    for label in ("lint one message", "lint one message, with a config"):
        # With no config, committed wants a capital letter; it is given a message that it accepts.
        has_config = (small / "committed.toml").exists()
        (small / "theirs").write_text(MESSAGE if has_config else MESSAGE.replace("feat(api): add", "Add"))
        beside(label, "committed", *in_turns(small, ["relx lint message", "committed --commit-file theirs"], 20, 50))
        (small / ".relx.toml").write_text(RELX_CONFIG)
        (small / "committed.toml").write_text(COMMITTED_CONFIG)

    shutil.copy(ROOT / "bench/policy.toml", small)
    (small / ".relx.toml").write_text(f'extends = ["policy.toml"]\n{RELX_CONFIG}')
    run("git", "add", ".relx.toml", "policy.toml", folder=small)
    commands = ["relx lint message", "committed --commit-file theirs"]
    beside("lint one message, with `extends` and ten custom rules", "committed", *in_turns(small, commands, 20, 50))

    large = history.make(work / "100k", history.one_package(100_000))
    span = last_20000(large)
    for label, command, peer, arguments, turns in (
        ("lint 20,000 commits", f"relx lint --range {span}", "convco check", span, 10),
        ("`next`", "relx next", "git-cliff --unreleased --bumped-version", "", 20),
        ("`changelog --all`", "relx changelog --all", "convco changelog", "", 5),
    ):
        beside(label, peer, *in_turns(large, [command, f"{peer} {arguments}"], turns, 1))


def in_hooks(work: Path) -> None:
    def with_relx(folder: Path) -> None:
        run("relx", "--quiet", "hooks", "install", folder=folder)

    def with_husky(folder: Path) -> None:
        run("husky", folder=folder)
        (folder / ".commitlintrc.json").write_text('{"extends": ["@commitlint/config-conventional"]}')
        (folder / ".husky/commit-msg").write_text('commitlint --edit "$1"\n')
        (folder / ".husky/pre-push").write_text("commitlint --last\n")

    table("Hooks", "`git commit`", "Added", "`git push`", "Added")
    setups: list[tuple[str, list[str], Callable[[Path], None] | None, int]] = [
        ("none", [], None, 100),
        ("relx", [], with_relx, 100),
        ("husky + commitlint", [], with_husky, 5),
        ("none, reftable", ["--ref-format=reftable"], None, 100),
        ("relx, reftable", ["--ref-format=reftable"], with_relx, 100),
    ]
    bare: list[float] = []
    for label, flags, install, runs in setups:
        folder = fresh_repository(work / "hooked", *flags)
        run("git", "remote", "add", "origin", fresh_repository(work / "remote.git", "--bare"), folder=folder)
        commit = "git commit --quiet --allow-empty --file=message"
        run(*commit.split(), folder=folder)
        if install:
            install(folder)
        release_then_commit = f"sh -c 'git tag --force v1.0.0 > /dev/null && {commit} --no-verify'"
        push = measure(folder, "git push --quiet origin main", runs, prepare=release_then_commit)
        times = [measure(folder, commit, runs).seconds, push.seconds]
        bare = bare if install else times
        added = [duration(time - without) if install else "" for time, without in zip(times, bare)]
        row(label, duration(times[0]), added[0], duration(times[1]), added[1])


def at_scale(work: Path) -> None:
    table("Repository", "`lint`, 20,000 commits", "`next`", "`changelog --all`")
    for label, name, commands, flags in (
        ("100,000 commits, 5,000 tags", "100k", history.one_package(100_000), []),
        ("the same in reftable", "100k-reftable", history.one_package(100_000), ["--ref-format=reftable"]),
        ("1,000,000 commits, 50,000 tags", "1m", history.one_package(1_000_000), []),
        ("200 packages, 5,000 unreleased commits", "monorepo", history.monorepo(200, 5_000), []),
    ):
        folder = history.make(work / name, commands, *flags)
        lint = None if name == "monorepo" else measure(folder, f"relx lint --range {last_20000(folder)}", 5)
        measures = [lint, measure(folder, "relx next", 5), measure(folder, "relx changelog --all", 2)]
        row(label, *(f"{one.time}, {one.megabytes:.0f} MB" if one else "" for one in measures))


def previews(work: Path) -> None:
    table("Repository", "commit-msg", "For a breaking change")
    for label, name, commands in (
        ("100,000 commits, 5,000 tags", "100k", history.one_package(100_000)),
        ("200 packages, 5,000 unreleased commits", "monorepo", history.monorepo(200, 5_000)),
    ):
        folder = history.make(work / name, commands)
        cells = []
        for header in ("feat: add paging", "feat!: add paging"):
            (work / "message").write_text(f"{header}\n")
            cells.append(measure(folder, f"relx hooks run commit-msg {work / 'message'}", 20).time)
        row(label, *cells)


def releasing(work: Path) -> None:
    table("Packages", "`release`, then `release --push`", "Memory", "Times the first row")
    first: float | None = None
    for packages in (40, 400):
        source = history.make(work / f"due-{packages}", history.all_due(packages))
        shutil.rmtree(work / "releasing", ignore_errors=True)
        (work / "releasing").mkdir()
        clone = f"git clone -q --bare {source} remote.git && git clone -q remote.git clone"
        both = "sh -c 'relx -C clone -q release && relx -C clone -q release --push'"
        taken = measure(work / "releasing", both, 7, prepare=f"sh -c 'rm -rf remote.git clone && {clone}'")
        first = first or taken.seconds
        row(str(packages), taken.time, f"{taken.megabytes:.0f} MB", f"{taken.seconds / first:.1f}")


def switching(work: Path, repositories: Sequence[Path] = ()) -> None:
    table("Repository", "`init`", "`doctor`", "Releases that agree")
    generated = {
        f"{releases * history.COMMITS_PER_TAG:,} commits, {releases:,} tags": history.make(
            work / f"released-{releases}", history.released_by_script(releases)
        )
        for releases in (50, 5_000)
    }
    for label, folder in (generated | {path.resolve().name: path for path in repositories}).items():
        # The config is kept outside, so that the repository stays as it is.
        relx = f"relx --config {shlex.quote(str(work / 'learned.toml'))}"
        init = measure(folder, f"{relx} init --force", 5)
        doctor = measure(folder, shlex.join(["sh", "-c", f"{relx} doctor; test $? -le 1"]), 5)
        said = subprocess.run(shlex.split(f"{relx} doctor --format json"), cwd=folder, capture_output=True, check=False)
        agreement = "{agreed} of {checked}".format(**json.loads(said.stdout)["history"])
        row(label, *(f"{one.time}, {one.megabytes:.0f} MB" for one in (init, doctor)), agreement)


def from_change_files(work: Path) -> None:
    """Each tool sets the versions, writes the changelogs, removes the files, commits and tags, in a fresh clone."""
    packages = 200
    source = history.make(work / "change-files", history.with_change_files(packages))
    folder = work / "from-change-files"
    folder.mkdir(exist_ok=True)
    prepare = f"sh -c 'rm -rf clone && git clone -q {source} clone'"
    peer = "changeset version && git add -A && git commit -q -m Version && changeset git-tag"
    commands = [f"sh -c 'cd clone && {command}'" for command in ("relx -q release", peer)]
    for command in commands:
        run("sh", "-c", f"{prepare} && {command}", folder=folder)
        tags = subprocess.check_output(["git", "tag", "--points-at=HEAD", "--list", "*@1.0.1"], cwd=folder / "clone")
        if len(tags.split()) != packages or list(folder.glob("clone/.changeset/*.md")):
            raise SystemExit(f"error: `{command}` did not release all {packages} packages")
    measures = in_turns(folder, commands, 7, 1, prepare)
    table("Work", "relx", "Memory", "Peer", "Its time", "Its memory", "Share")
    beside(f"{packages} npm packages from change files", "changeset version, a commit, changeset git-tag", *measures)


PARTS: dict[str, Callable[[Path], None]] = {
    "peers": against_peers,
    "hooks": in_hooks,
    "scale": at_scale,
    "previews": previews,
    "releasing": releasing,
    "switching": switching,
    "change-files": from_change_files,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS, action="append", help="print only this table")
    parser.add_argument("--work", type=Path, default=ROOT / "target/bench", help="the work folder")
    parser.add_argument("--relx", type=Path, help="the binary to measure (default: a release build)")
    parser.add_argument("--repository", type=Path, action="append", help="time `init` and `doctor` in this clone too")
    args = parser.parse_args()
    for program in ("hyperfine", "time", "npm", "cargo"):
        if not shutil.which(program):
            sys.exit(f"error: `{program}` is not on PATH; install it and try again")

    work: Path = args.work.resolve()
    work.mkdir(parents=True, exist_ok=True)
    if not args.relx:
        run("cargo", "build", "--release", "--locked", "--target-dir", ROOT / "target", folder=ROOT)
    if {"peers", "hooks"} & set(args.only or PARTS):
        install_peers(work)
    if "change-files" in (args.only or PARTS):
        install_changesets(work)
    isolate(work, args.relx or ROOT / "target/release/relx")
    parts = PARTS | {"switching": partial(switching, repositories=args.repository or ())}
    for name in args.only or PARTS:
        parts[name](work)


if __name__ == "__main__":
    main()
