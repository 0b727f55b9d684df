#!/usr/bin/env bash
# Builds relx, where no binary fits and the cache has none.
set -euo pipefail
flags=(--from-source --to "$RUNNER_TEMP/relx/bin")
case $INPUT_VERSION in
    "" | source) ;;
    *) flags+=(--version "$INPUT_VERSION") ;;
esac
sh "$GITHUB_ACTION_PATH/packaging/install.sh" "${flags[@]}"
echo "$BUILD_KEY" > "$RUNNER_TEMP/relx/key"
