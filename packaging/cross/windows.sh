#!/usr/bin/env bash
# Builds relx and its first test suite for Windows, and runs the main job under Wine.
#
# usage: windows.sh [FILTER]...
# With filters, it also runs the tests whose names contain one of them.
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=packaging/cross/toolchain.sh
source packaging/cross/toolchain.sh
# shellcheck source=packaging/cross/wine.sh
source packaging/cross/wine.sh

target=x86_64-pc-windows-gnu
export CARGO_BUILD_WARNINGS=deny CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=wine

cross_cargo -Zwarnings test --locked --target "$target" --no-run
echo "ok: relx and its tests build for $target"

packaging/cross/main-job.sh "${CARGO_TARGET_DIR:-$work/target}/$target/debug/relx.exe" "$programs/git.exe" wine

[ $# = 0 ] || cross_cargo -Zwarnings test --locked --target "$target" --no-fail-fast -- "$@"
