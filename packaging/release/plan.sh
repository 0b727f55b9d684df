#!/usr/bin/env bash
# Sets the output `commit` to that of a release that is merged but not published, if there is one.
# The binaries are built from it, whatever has landed on the branch since.
set -euo pipefail

tag=$(relx release --if-merged --dry-run --format json | python3 -c '
import json, sys
plan = json.load(sys.stdin)
print(plan["releases"][0]["tag"] if plan["steps"] else "")')
if [ -z "$tag" ]; then
    echo "nothing to publish"
    exit
fi
if ! commit=$(git rev-parse --quiet --verify "refs/tags/$tag^{commit}"); then
    short=$(relx release --if-merged --dry-run | sed -n "s/^tag $tag at \([0-9a-f]*\).*/\1/p")
    commit=$(git rev-parse --verify "${short:?the dry run does not say where $tag goes}^{commit}")
fi
echo "commit=$commit" >> "$GITHUB_OUTPUT"
