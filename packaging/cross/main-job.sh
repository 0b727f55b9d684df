#!/usr/bin/env bash
# Takes a build of relx through its main job, from installing the hooks to a pushed release, and checks each result.
#
# usage: main-job.sh RELX [GIT [LAUNCHER]]
# RELX and GIT are programs. LAUNCHER starts both of them, for example `wine`.
set -euo pipefail

[ $# -ge 1 ] || { echo "usage: $0 RELX [GIT [LAUNCHER]]" >&2; exit 2; }
relx_program=$(realpath "$1")
git_program=$(realpath "$(type -P "${2:-git}" || echo "$2")")
launcher=("${@:3}")

relx() { "${launcher[@]}" "$relx_program" "$@"; }
git() { "${launcher[@]}" "$git_program" "$@"; }

scratch=$(mktemp -d "${TMPDIR:-/tmp}/relx main job.XXXXXX")
trap 'rm -rf "$scratch"' EXIT

fail() {
    printf 'FAILED: %s\n--- stdout\n%s\n--- stderr\n%s\n' "$1" "$(< "$scratch/stdout")" "$(< "$scratch/stderr")" >&2
    exit 1
}

# exits CODE COMMAND...: runs the command, and keeps its output for `prints` and `contains`.
exits() {
    local expected=$1 code=0
    shift
    last_command=$*
    "$@" < /dev/null > "$scratch/stdout" 2> "$scratch/stderr" || code=$?
    [ "$code" = "$expected" ] || fail "\`$last_command\` exited with $code, not $expected"
}

prints() {
    [ "$(< "$scratch/stdout")" = "$1" ] || fail "\`$last_command\` did not print exactly: $1"
}

# contains stdout|stderr TEXT
contains() {
    grep --quiet --fixed-strings -- "$2" "$scratch/$1" || fail "the $1 of \`$last_command\` lacks: $2"
}

# The user's own git settings, CI variables and installed relx must not change the result.
unset "${!GIT_@}" "${!RELX_@}" "${!GITHUB_@}" "${!GITLAB_@}" "${!GITEA_@}" "${!CI@}" XDG_CONFIG_HOME
export HOME=$scratch GIT_CONFIG_GLOBAL=$scratch/.gitconfig GIT_CONFIG_NOSYSTEM=1
export SOURCE_DATE_EPOCH=1705320000 PATH=${relx_program%/*}:$PATH
printf '[user]\nname = Test\nemail = test@example.com\n[init]\ndefaultBranch = main\n' > "$GIT_CONFIG_GLOBAL"

cd "$scratch"
exits 0 git init --bare 'the remote.git'
exits 0 git init 'the clone'
cd 'the clone'
printf '{\n  "name": "demo",\n  "version": "1.2.3"\n}\n' > package.json
exits 0 git add package.json
exits 0 git commit --message 'chore: start'
exits 0 git tag v1.2.3
exits 0 git remote add origin '../the remote.git'
exits 0 git push --set-upstream origin main v1.2.3

exits 0 relx init
contains stderr 'package.json'
exits 0 git add .relx.toml
echo 'ok: init finds the version file and writes the config'

exits 0 relx hooks install
exits 0 relx hooks status
contains stdout '.git/hooks/commit-msg'
echo 'ok: the hooks are installed'

if [ "${3-}" = wine ]; then
    # Under Wine, the Windows `sh` can replace itself with a program, but it hangs if it starts one as a child.
    # shellcheck disable=SC2016 # This is the hooks' own text.
    sed -i 's/^\t"$relx" hooks run/\texec "$relx" hooks run/' .git/hooks/{prepare-commit-msg,commit-msg,pre-push}
    grep --quiet 'exec .* hooks run' .git/hooks/commit-msg || fail 'the hook starts relx in another way now'
fi

exits 1 git commit --message 'added some things'
contains stderr 'error[header-format]'
exits 0 git log --format=%s
prints 'chore: start'
echo 'ok: a bad message is rejected'

exits 0 git commit --message 'feat: add a search box'
exits 0 git log -1 --format=%s
prints 'feat: add a search box'
echo 'ok: a good message is accepted'

exits 0 git push
contains stderr 'next version 1.3.0'
echo 'ok: a push previews the next version'

exits 0 relx next
prints 1.3.0
echo 'ok: next prints the version'

exits 0 git log -1 --format=%h
feature=$(< "$scratch/stdout")
exits 0 relx release --push
prints v1.3.0
exits 0 git status --porcelain
prints ''

cd '../the remote.git'
exits 0 git describe --exact-match main
prints v1.3.0
exits 0 git log -1 --format=%s main
prints 'chore(release): 1.3.0'
exits 0 git show main:package.json
prints $'{\n  "name": "demo",\n  "version": "1.3.0"\n}'
exits 0 git show main:CHANGELOG.md
prints $'# Changelog\n\n## 1.3.0 (2024-01-15)\n\n### Features\n\n'"- add a search box ($feature)"
echo 'ok: release --push puts the version file, the changelog and the tag on the remote'
