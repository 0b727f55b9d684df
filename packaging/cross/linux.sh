#!/usr/bin/env bash
# Builds the static binary for x86-64 as the release workflow does, and takes it through the main job. Then builds for
# arm64, without optimisation, and runs that in QEMU.
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=packaging/cross/toolchain.sh
source packaging/cross/toolchain.sh

need musl-tools gcc-aarch64-linux-gnu qemu-user

# add_musl TARGET MUSL_LIBRARIES GCC: gives the target the C library and start files that rustup's copy of it has.
add_musl() {
    local folder=$sysroot/lib/rustlib/$1/lib/self-contained musl=$2 gcc=$3 file
    mkdir -p "$folder"
    cp "$musl"/*crt*.o "$musl/libc.a" "$folder"
    for file in crtbegin.o crtend.o crtbeginS.o crtendS.o; do
        cp "$("$gcc" -print-file-name=$file)" "$folder"
    done
    # gcc's unwinder takes the place of LLVM's. It asks glibc for frames; told that there are none, it prints no backtrace.
    cp "$("$gcc" -print-file-name=libgcc_eh.a)" "$folder/libunwind.a"
    echo 'int _dl_find_object(void *address, void *result) { return -1; }' |
        "$gcc" -x c -fPIC -c - -o "$folder/no_frames.o"
    # mimalloc counts bits with a helper that only rustup's standard library includes.
    (cd "$folder" && ar x "$("$gcc" -print-libgcc-file-name)" _popcountsi2.o && ar rs libunwind.a no_frames.o _popcountsi2.o)
}

check_static() {
    if readelf --program-headers --dynamic "$1" | grep -E 'INTERP|NEEDED'; then
        echo "error: $1 is not linked statically" >&2
        exit 1
    fi
}

add_musl x86_64-unknown-linux-musl /usr/lib/x86_64-linux-musl gcc
CC_x86_64_unknown_linux_musl=musl-gcc cross_cargo build --release --locked --target x86_64-unknown-linux-musl
check_static "$work/target/x86_64-unknown-linux-musl/release/relx"
packaging/cross/main-job.sh "$work/target/x86_64-unknown-linux-musl/release/relx"

# apt gets package lists of its own, so that the machine does not gain an architecture.
musl=$work/musl-arm64
if [ ! -d "$musl" ]; then
    mkdir -p "$work/apt-arm64/partial"
    apt=(-o APT::Architecture=arm64 -o APT::Architectures=arm64 -o "Dir::State::Lists=$work/apt-arm64" -o Dir::Cache=)
    apt-get update -qq "${apt[@]}"
    unpack "$musl" "${apt[@]}" musl-dev
fi
add_musl aarch64-unknown-linux-musl "$musl/usr/lib/aarch64-linux-musl" aarch64-linux-gnu-gcc
headers="-isystem $musl/usr/include/aarch64-linux-musl -isystem $(aarch64-linux-gnu-gcc -print-file-name=include)"
CC_aarch64_unknown_linux_musl=aarch64-linux-gnu-gcc \
    CFLAGS_aarch64_unknown_linux_musl="-nostdinc $headers -mno-outline-atomics" \
    CARGO_TARGET_AARCH64_UNKNOWN_LINUX_MUSL_LINKER=aarch64-linux-gnu-gcc \
    cross_cargo build --locked --target aarch64-unknown-linux-musl
check_static "$work/target/aarch64-unknown-linux-musl/debug/relx"

# The hooks start the `relx` on PATH, which must go through QEMU too.
mkdir -p "$work/qemu"
printf '#!/usr/bin/env bash\nexec qemu-aarch64 %q "$@"\n' "$work/target/aarch64-unknown-linux-musl/debug/relx" > "$work/qemu/relx"
chmod +x "$work/qemu/relx"
packaging/cross/main-job.sh "$work/qemu/relx"
