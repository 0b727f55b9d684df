#!/bin/sh
# Installs relx: downloads the binary for this system and verifies its checksum. It builds relx only if no binary fits.
set -eu

own_version=0.1.0
own_repository=https://github.com/OWNER/relx

usage() {
    cat << END
Usage: install.sh [--to FOLDER] [--version VERSION] [--from-source | --no-build]

  --to FOLDER        the folder to install relx in (default: ~/.local/bin)
  --version VERSION  the release to install (default: $own_version)
  --from-source      build with cargo, and download nothing
  --no-build         exit with 3 if there is no binary for this system

  RELX_REPOSITORY    the URL of a copy of relx's repository
  RELX_DOWNLOAD_URL  a mirror of the releases, with a folder for each tag
END
}

say() {
    printf 'relx install: %s\n' "$1" >&2
}

fail() {
    printf 'error: %s\n  = help: %s\n' "$1" "$2" >&2
    exit 2
}

has() {
    command -v "$1" > /dev/null 2>&1
}

# A URL without its user and password, for messages.
shown() {
    printf '%s\n' "$1" | sed 's|://[^/]*@|://|'
}

# Whoever owns the account that the placeholder names must not get to supply a program.
is_placeholder() {
    case $1 in https://github.com/OWNER/*) true ;; *) false ;; esac
}

read_arguments() {
    folder=${HOME:+$HOME/.local/bin} version=$own_version method=either
    while [ $# -gt 0 ]; do
        case $1 in
            --to | --version)
                [ -n "${2:-}" ] || fail "$1 needs a value" "run install.sh --help"
                if [ "$1" = --to ]; then folder=$2; else version=${2#v}; fi
                shift
                ;;
            --from-source) method=build ;;
            --no-build) method=download ;;
            -h | --help) usage && exit ;;
            *) fail "unknown argument $1" "run install.sh --help" ;;
        esac
        shift
    done
    case $version in
        *[!0-9A-Za-z.+-]*) false ;;
        [0-9]*.[0-9]*.[0-9]*) true ;;
        *) false ;;
    esac || fail "that is not a version" "write it in full, such as --version $own_version"
    [ -n "$folder" ] || fail "HOME is not set" "name a folder with --to"
}

# Sets `system`, as Node names it, and the binary's `extension`.
detect_system() {
    os=$(uname -s) cpu=$(uname -m) extension=
    case $os in
        Linux) os=linux ;;
        Darwin) os=darwin ;;
        MINGW* | MSYS* | CYGWIN*) os=win32 extension=.exe ;;
    esac
    case $cpu in
        x86_64 | amd64) cpu=x64 ;;
        aarch64) cpu=arm64 ;;
    esac
    system=$os-$cpu
}

# Saves URL as FILE. Returns 1 if the server has no such file; any other failure ends the script.
fetch() {
    if has curl; then
        case $1 in https:*) protocols='=https' ;; *) protocols='=http,https' ;; esac
        status=$(curl --silent --show-error --location --proto "$protocols" --retry 3 --connect-timeout 20 \
            --speed-limit 1 --speed-time 60 --output "$2" --write-out '%{http_code}' "$1") || status=
    elif has wget; then
        if wget -S -T 60 -O "$2" "$1" 2> "$scratch/log"; then
            status=200
        else
            status=$(sed -n 's|^ *HTTP/[0-9.]* \([45][0-9][0-9]\).*|\1|p' "$scratch/log" | tail -n 1)
        fi
    else
        fail "neither curl nor wget is installed" "install one of them"
    fi
    case $status in
        200) return 0 ;;
        404) return 1 ;;
        *) fail "cannot download $(shown "$1")${status:+ (HTTP $status)}" "try again, or name a mirror in RELX_DOWNLOAD_URL" ;;
    esac
}

sha256() {
    if has sha256sum; then
        sha256sum
    elif has shasum; then
        shasum -a 256
    elif has openssl; then
        openssl dgst -sha256 -r
    else
        fail "cannot verify the download" "install sha256sum, shasum or openssl"
    fi
}

# Sets `binary` to a verified download that starts, or else `reason` to why there is none.
download() {
    base=${RELX_DOWNLOAD_URL:-$repository/releases/download}
    base=${base%/}/v$version name=relx-$system$extension
    if is_placeholder "$base"; then
        reason="this copy of relx does not know where its binaries are hosted"
        return
    fi
    if ! fetch "$base/SHA256SUMS" "$scratch/sums"; then
        reason="there is no release at $(shown "$base")"
        return
    fi
    # A proxy's login page must not pass for a release without this system.
    grep -q '^[0-9a-f]\{64\} ' "$scratch/sums" ||
        fail "$(shown "$base")/SHA256SUMS holds no checksums" "check your proxy and RELX_DOWNLOAD_URL"
    expected=$(awk -v name="$name" '$2 == name || $2 == "*" name { print $1 }' "$scratch/sums")
    if [ -z "$expected" ]; then
        reason="relx $version has no binary for $system"
        return
    fi
    file=$scratch/relx$extension
    fetch "$base/$name" "$file" || fail "$(shown "$base") lists $name, but does not have it" "complete the mirror, or use --from-source"
    actual=$(sha256 < "$file")
    [ "${actual%% *}" = "$expected" ] ||
        fail "wrong checksum for $name: expected $expected, got ${actual%% *}" \
            "nothing was installed; try again, and if it happens again, do not trust $(shown "$base")"
    chmod 755 "$file"
    if ! started=$("$file" --version); then
        reason="the binary for $system does not start here"
        return
    fi
    [ "$started" = "relx $version" ] || fail "the download is $started, not relx $version" "check $(shown "$base")"
    binary=$file
}

# The sources that this script is a part of, if any.
own_sources() {
    here=$(CDPATH='' cd -- "$(dirname -- "$0")" 2> /dev/null && pwd) || return 0
    if [ "${here##*/}" = packaging ] && [ -f "$0" ] && grep -qs '^name = "relx"' "$here/../Cargo.toml"; then
        printf '%s\n' "${here%/*}"
    fi
}

build() {
    sources=$(own_sources)
    if [ -n "$sources" ] && [ "$version" = "$own_version" ]; then
        set -- --path "$sources"
    elif is_placeholder "$repository/"; then
        fail "cannot find the sources of relx $version" "set RELX_REPOSITORY to the URL of relx's repository"
    else
        set -- --git "$repository" --tag "v$version" relx
    fi
    has cargo || fail "cannot build relx without cargo" "install Rust and a C compiler, then try again"
    # From the root folder, so that no project's rust-toolchain.toml or .cargo/config.toml applies.
    (cd / && cargo install --locked --root "$scratch/build" "$@" >&2) || fail "cannot build relx" "see cargo's message above"
    binary=$scratch/build/bin/relx$extension
}

main() {
    read_arguments "$@"
    detect_system
    repository=${RELX_REPOSITORY:-$own_repository}
    repository=${repository%/}
    case $repository in
        http://* | https://*) repository=${repository%.git} ;;
        # Only a web address has downloads.
        *) [ -n "${RELX_DOWNLOAD_URL:-}" ] || [ "$method" = build ] || reason="RELX_REPOSITORY is not a web address" ;;
    esac

    # In the target folder, so that the last step is one rename, and since /tmp may not allow programs.
    mkdir -p -- "$folder" || fail "cannot make $folder" "name another folder with --to"
    folder=$(CDPATH='' cd -- "$folder" && pwd)
    scratch=$(mktemp -d "$folder/.relx-install.XXXXXX") || fail "cannot write to $folder" "name another folder with --to"
    trap 'rm -rf "$scratch"' EXIT
    trap 'exit 130' HUP INT TERM

    if [ "$method" != build ] && [ -z "$reason" ]; then
        download
    fi
    if [ -z "$binary" ] && [ "$method" = download ]; then
        say "$reason"
        exit 3
    fi
    if [ -z "$binary" ]; then
        say "${reason:+$reason; }building from source, which takes some minutes"
        build
    fi
    [ ! -d "$folder/relx$extension" ] || fail "$folder/relx$extension is a folder" "name another folder with --to"
    mv -f "$binary" "$folder/relx$extension"
    say "installed $("$folder/relx$extension" --version) in $folder"
    case :$PATH: in
        *:"$folder":*) ;;
        *) [ -n "${CI:-}" ] || [ "$folder" != "${HOME:-}/.local/bin" ] || say "add that folder to your PATH" ;;
    esac
}

# The call is last, so that a download that is cut short runs nothing.
binary='' reason=''
main "$@"
