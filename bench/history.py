"""Makes large, repeatable repositories of Conventional Commits for the benchmark."""

from __future__ import annotations

import random
import subprocess
from collections.abc import Iterator
from pathlib import Path

AREAS = "api auth build cli config core db docs http io log net store sync ui web".split()
VERBS = "add allow check drop handle keep limit move read report retry skip".split()
NOUNS = "batch cursor field filter frame handler lease page record session stream timeout".split()
TYPES = {"fix": 40, "chore": 28, "feat": 8, "docs": 6, "refactor": 6, "test": 6, "perf": 3, "ci": 3}
COMMITS_PER_TAG = 20
MERGE_EVERY = 50


class Stream:
    """Writes the commands of `git fast-import`."""

    def __init__(self) -> None:
        self.random = random.Random(7)
        self.count = 0

    def person(self) -> str:
        return f"Dev <dev@example.com> {1_400_000_000 + 300 * self.count} +0000"

    def phrase(self, nouns: int) -> str:
        return " ".join([self.random.choice(VERBS), *self.random.choices(NOUNS, k=nouns)])

    def kind(self) -> str:
        return self.random.choices(list(TYPES), list(TYPES.values()))[0]

    def message(self, kind: str) -> str:
        header = f"{kind}({self.random.choice(AREAS)}): {self.phrase(4)} (#{self.count + 1})\n"
        if self.random.random() < 0.6:
            return header
        return f"{header}\n{self.phrase(8)}\n{self.phrase(7)}\n\nRefs: #{self.count + 1}\n"

    def commit(self, message: str, parents: list[int], files: dict[str, str] | None = None, ref: str = "main") -> str:
        self.count += 1
        lines = [f"commit refs/heads/{ref}", f"mark :{self.count}", f"committer {self.person()}", data(message)]
        lines += [f"{word} :{parent}" for word, parent in zip(("from", "merge"), parents)]
        lines += [f"M 100644 inline {path}\n{data(text)}" for path, text in (files or {}).items()]
        return "\n".join(lines) + "\n"

    def tag(self, name: str) -> str:
        return f"tag {name}\nfrom :{self.count}\ntagger {self.person()}\n{data(name)}\n"


def data(text: str) -> str:
    return f"data {len(text)}\n{text}"


def one_package(commits: int) -> Iterator[str]:
    """A release every 20 commits and a merge every 50; the last 20 commits are unreleased."""
    stream = Stream()
    minor, patch, has_feature = 0, 0, False
    yield stream.commit("feat: start\n", [])
    while stream.count < commits:
        tip = stream.count
        kind = "fix" if tip % COMMITS_PER_TAG == 0 else stream.kind()
        has_feature |= kind == "feat"
        if tip % MERGE_EVERY == 3:
            yield stream.commit(stream.message(kind), [tip], ref="topic")
            yield stream.commit("Merge branch 'topic'\n", [tip, tip + 1])
        else:
            yield stream.commit(stream.message(kind), [tip])
        if stream.count % COMMITS_PER_TAG == 0 and stream.count < commits:
            minor, patch, has_feature = (minor + 1, 0, False) if has_feature else (minor, patch + 1, False)
            yield stream.tag(f"v1.{minor}.{patch}")


def released_by_script(releases: int) -> Iterator[str]:
    """A release commit every 20 commits, which bumps a manifest and a file that relx has to learn of."""
    stream = Stream()
    for minor in range(releases):
        for step in range(COMMITS_PER_TAG - 1):
            edit = {f"src/{stream.random.choice(NOUNS)}.js": f"// {stream.count}\n"}
            kind = stream.kind() if step else "feat"
            yield stream.commit(stream.message(kind), [stream.count] if stream.count else [], edit)
        version = f"1.{minor}.0"
        files = {"package.json": f'{{"name": "app", "version": "{version}"}}\n', "app.ini": f"app = {version}\n"}
        yield stream.commit(f"chore: release {version}\n", [stream.count], files)
        yield stream.tag(f"v{version}")


def workspace(packages: int) -> tuple[list[str], dict[str, str]]:
    """The names and the files of an npm workspace in which each package depends on an earlier one."""
    names = [f"p{index:03}" for index in range(packages)]
    files = {
        "package.json": '{"private": true, "workspaces": ["packages/*"]}\n',
        ".relx.toml": "".join(f'[[package]]\nname = "{name}"\npath = "packages/{name}"\n\n' for name in names),
    }
    for index, name in enumerate(names):
        needs = f'"{names[index // 2]}": "^1.0.0"' if index else ""
        files[f"packages/{name}/package.json"] = (
            f'{{"name": "{name}", "version": "1.0.0", "dependencies": {{{needs}}}}}\n'
        )
    return names, files


def monorepo(packages: int, unreleased: int) -> Iterator[str]:
    """A workspace whose packages were each released at another commit."""
    stream = Stream()
    names, files = workspace(packages)
    yield stream.commit("feat: start\n", [], files)
    for step in range(packages + unreleased):
        name = names[step] if step < packages else stream.random.choice(names)
        edit = {f"packages/{name}/src/{stream.random.choice(NOUNS)}.js": f"// {step}\n"}
        yield stream.commit(stream.message(stream.kind()), [stream.count], edit)
        if step < packages:
            yield stream.tag(f"{name}-v1.0.0")


def all_due(packages: int) -> Iterator[str]:
    """The same workspace with one tagged commit, and then a fix in each package."""
    stream = Stream()
    names, files = workspace(packages)
    yield stream.commit("feat: start\n", [], files)
    for name in names:
        yield stream.tag(f"{name}-v1.0.0")
    for name in names:
        yield stream.commit(stream.message("fix"), [stream.count], {f"packages/{name}/index.js": "// fixed\n"})


def with_change_files(packages: int) -> Iterator[str]:
    """The same workspace, set up for relx and for changesets, and then a fix with its change file in each package."""
    stream = Stream()
    names, files = workspace(packages)
    settings = 'sources = ["change-files"]\ntag = "{name}@{version}"\ndependants = "out-of-range"\n'
    files[".relx.toml"] = f"[version]\n{settings}\n{files['.relx.toml']}"
    files[".changeset/config.json"] = '{"format": false}\n'
    files["package-lock.json"] = "{}\n"
    yield stream.commit("Start\n", [], files)
    for name in names:
        yield stream.tag(f"{name}@1.0.0")
    for name in names:
        note = f'---\n"{name}": patch\n---\n\n{stream.phrase(6)}\n'
        edit = {f"packages/{name}/index.js": "// fixed\n", f".changeset/fix-{name}.md": note}
        yield stream.commit(f"{stream.phrase(3)}\n", [stream.count], edit)


def make(folder: Path, commands: Iterator[str], *init_flags: str) -> Path:
    """Makes the repository at `folder`, unless an earlier run did."""
    done = folder / ".git" / "bench-made"
    if done.exists():
        return folder
    git = ["git", "-C", str(folder)]
    subprocess.run(["git", "init", "--quiet", "--initial-branch=main", *init_flags, folder], check=True)
    with subprocess.Popen([*git, "fast-import", "--quiet", "--force"], stdin=subprocess.PIPE, text=True) as importer:
        assert importer.stdin is not None
        importer.stdin.writelines(commands)
    if importer.returncode != 0:
        raise SystemExit(f"error: git could not import into {folder}")
    subprocess.run([*git, "pack-refs", "--all"], check=True)
    subprocess.run([*git, "reset", "--quiet", "--hard"], check=True)
    subprocess.run([*git, "config", "remote.origin.url", "https://github.com/example/project.git"], check=True)
    done.touch()
    return folder
