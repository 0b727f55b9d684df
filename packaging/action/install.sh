#!/usr/bin/env bash
# Builds relx from the action's own sources, unless the cache brought it, and puts it on PATH.
set -euo pipefail
root="$RUNNER_TEMP/relx"
if ! "$root/bin/relx" --version 2> /dev/null; then
    if ! command -v cargo > /dev/null; then
        echo "::error::this action builds relx, and the runner has no cargo; install Rust in an earlier step"
        exit 2
    fi
    # From the action's folder, so that a rust-toolchain.toml in the user's repository has no say.
    (cd "$GITHUB_ACTION_PATH" && cargo install --locked --force --path . --root "$root")
fi
echo "$root/bin" >> "$GITHUB_PATH"
