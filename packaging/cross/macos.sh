#!/usr/bin/env bash
# Type-checks relx and its first test suite for macOS. Linking needs Apple's frameworks, so nothing is run.
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=packaging/cross/toolchain.sh
source packaging/cross/toolchain.sh

target=aarch64-apple-darwin

# A type check does not need the C libraries. With a setting for a library, cargo skips the script that builds it.
ring=$(cargo pkgid --locked ring)
ring=${ring##*@}
without_c=()
for library in git2 z "ring_core_${ring//./_}_"; do
    without_c+=(--config "target.$target.$library.rustc-link-lib=[]")
done

CARGO_BUILD_WARNINGS=deny cross_cargo -Zwarnings check --locked --target "$target" "${without_c[@]}" --bins --tests
echo "ok: relx and its tests type-check for $target"
