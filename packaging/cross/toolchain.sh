# shellcheck shell=bash
# Sourced from the project's root. Sets `work`, and defines `need`, `unpack` and `cross_cargo`.
#
# The compiler is Debian's, unpacked into the work folder. It comes with the sources of the standard library, so cargo
# can build that for any target, and rustup does not have to download one.

work=${RELX_CROSS_DIR:-$PWD/target/cross}
mkdir -p "$work"
work=$(cd "$work" && pwd)
sysroot=$work/rust/usr

# Installs the Debian packages that are missing.
need() {
    dpkg --status "$@" > /dev/null 2>&1 && return
    local as_root=()
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" apt-get install -y -qq --no-install-recommends "$@" > /dev/null
}

# unpack FOLDER PACKAGE...: puts the files of Debian packages into a folder, once, without installing them.
unpack() {
    local folder=$1 downloads package
    shift
    [ -d "$folder" ] && return
    downloads=$(mktemp -d "$work/downloads.XXXXXX")
    (cd "$downloads" && apt-get download -qq "$@")
    for package in "$downloads"/*.deb; do
        dpkg --extract "$package" "$downloads/files"
    done
    mv "$downloads/files" "$folder"
    rm -r "$downloads"
}

# Runs cargo with that compiler. The arguments must name a `--target`; the output is under "$work/target".
cross_cargo() {
    RUSTC=$sysroot/bin/rustc RUSTC_BOOTSTRAP=1 LD_LIBRARY_PATH=$sysroot/lib/x86_64-linux-gnu:$sysroot/lib \
        CARGO_UNSTABLE_BUILD_STD=std,panic_abort CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$work/target} \
        cargo "$@"
}

need libedit2 libffi8 libxml2 libz3-4 libzstd1
unpack "$work/rust" rustc-web libstd-rust-web-dev 'libstd-rust-web-1.*' rust-web-src libllvm22
