#!/usr/bin/env bash
# Downloads relx and puts its folder on PATH. If it must be built, sets the output `build-key` in its place.
set -euo pipefail
folder=$RUNNER_TEMP/relx/bin
echo "$folder" >> "$GITHUB_PATH"

# A ref like `v0` moves, so the sources name what is installed.
cd "$GITHUB_ACTION_PATH"
key=$({
    echo "$INPUT_VERSION"
    find Cargo.toml Cargo.lock src hooks -type f | LC_ALL=C sort | tr '\n' '\0' | xargs -0 cat
} | git hash-object --stdin)
if [ "$(cat "$folder/../key" 2> /dev/null)" = "$key" ]; then
    # An earlier step of this job installed it.
    exit 0
fi
rm -rf "$RUNNER_TEMP/relx"

status=3
if [ "$INPUT_VERSION" != source ]; then
    status=0
    sh "$GITHUB_ACTION_PATH/packaging/install.sh" --no-build --to "$folder" ${INPUT_VERSION:+--version "$INPUT_VERSION"} || status=$?
fi
case $status in
    0) echo "$key" > "$folder/../key" ;;
    3)
        [ "$INPUT_VERSION" = source ] || echo "::warning::no binary of relx fits, so it is built from source or taken from the cache"
        echo "build-key=$key" >> "$GITHUB_OUTPUT"
        # A build links the libraries of the runner's image.
        echo "image=${ImageOS:-any}" >> "$GITHUB_OUTPUT"
        ;;
    *) exit "$status" ;;
esac
