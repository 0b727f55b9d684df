# shellcheck shell=bash
# Sourced after toolchain.sh. Sets Wine up with a Windows git and a Windows `sh` on its PATH.
# shellcheck disable=SC2154 # toolchain.sh sets `work`.

mingw=x86_64-w64-mingw32
programs=$work/windows/bin
msys=$work/windows/msys

# Debian's source lists name only binary packages, so apt gets a copy of them that names source packages.
download_git_source() {
    local apt=$1/apt list
    local options=(-qq -o "Dir::Etc=$apt" -o Dir::Etc::TrustedParts=/etc/apt/trusted.gpg.d
        -o "Dir::State::Lists=$apt/lists" -o "Dir::Cache=$apt" -o APT::Sandbox::User="$(id -un)")
    mkdir -p "$apt/lists/partial" "$apt/sources.list.d" "$apt/preferences.d"
    for list in /etc/apt/sources.list /etc/apt/sources.list.d/debian.sources; do
        [ ! -f "$list" ] || sed -E 's/^(Types: )?deb( |$)/\1deb-src\2/' "$list" > "$apt/sources.list.d/${list##*/}"
    done
    apt-get "${options[@]}" update
    (cd "$1" && apt-get "${options[@]}" source --download-only git)
}

# Git's native Windows port, on which Git for Windows is based. It has no HTTP support here.
build_git() (
    source=$work/windows/git
    rm -rf "$source"
    mkdir -p "$source"
    download_git_source "$source"
    cd "$source" || exit
    tar --extract --strip-components=1 --file git_*.orig.tar.xz
    # MinGW's headers have lower-case names, and Wine's pipes have no name.
    sed -i -E 's/<(Psapi|tlHelp32|NTSecAPI)\.h>/\L&/' compat/win32/trace2_win32_process_info.c wrapper.c
    sed -i 's/name = nameinfo->Name.Buffer;/& if (!name) return;/' compat/winansi.c

    settings=(uname_S=MINGW MSYSTEM=MINGW64 "CC=$mingw-gcc" "AR=$mingw-ar" "RC=$mingw-windres -O coff" 'CFLAGS=-O0 -w'
        LDFLAGS=-static NO_CURL=1 NO_OPENSSL=1 NO_ICONV=1 NO_GETTEXT=1 NO_EXPAT=1 USE_LIBPCRE=)
    # Without precompiled headers, most of the build is spent on reading windows.h again for each file.
    # shellcheck disable=SC2016 # These are make's variables.
    make --silent --jobs="$(nproc)" "${settings[@]}" --eval='%.h.gch: %.h ; $(CC) $(ALL_CFLAGS) -o $@ $<' \
        builtin.h.gch cache.h.gch git-compat-util.h.gch
    make --silent --jobs="$(nproc)" "${settings[@]}" git.exe
    for name in git-upload-pack git-receive-pack git; do
        cp git.exe "$programs/$name.exe"
    done
    rm -r "$source"
)

# Rust's standard library needs this function, and Wine 8 does not have it.
build_bcryptprimitives() {
    "$mingw-gcc" -shared -o "$1" -x c - -ladvapi32 << 'END'
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(BYTE *data, SIZE_T length) { return RtlGenRandom(data, length); }
END
}

# MSYS2's bash, which is also the `sh` of Git for Windows. Under Wine 8 it runs its built-in commands, `exec`, and a
# single program given with `-c`. It hangs at `$(…)`, and when it starts a program as a child.
fetch_sh() {
    command -v micromamba > /dev/null || { echo 'install micromamba: it fetches the sh for Windows' >&2 && exit 2; }
    rm -rf "$msys"
    micromamba create --quiet --yes --prefix "$msys" --platform win-64 --channel conda-forge m2-bash=5.2
}

need gcc-mingw-w64-x86-64-win32 libz-mingw-w64-dev make wine wine64 xz-utils
mkdir -p "$programs"
[ -f "$programs/git.exe" ] || build_git
[ -d "$msys/Library" ] || fetch_sh

export WINEPREFIX=$work/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml,winedbg.exe='
export WINEPATH="Z:$programs;Z:$msys/Library/usr/bin"
# A new prefix acts as Windows 7, which Rust and MSYS2 no longer support.
[ -d "$WINEPREFIX" ] || { wine wineboot --init && wine winecfg -v win10; }
# Not on PATH, since some tests replace that.
library=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
[ -f "$library" ] || build_bcryptprimitives "$library"
