#!/usr/bin/env bash
# Names the build by its sources, as a ref like `v0` moves, and by the runner's image, whose libraries it links.
set -euo pipefail
cd "$GITHUB_ACTION_PATH"
sources=$(find Cargo.toml Cargo.lock build.rs src hooks -type f | LC_ALL=C sort | tr '\n' '\0' | xargs -0 cat | git hash-object --stdin)
echo "key=${ImageOS:-any}-$sources" >> "$GITHUB_OUTPUT"
