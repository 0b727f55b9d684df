name: Binaries

on:
  workflow_call:
    inputs:
      ref:
        type: string
        required: true
  # To try the builds without a release.
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { system: linux-x64, runner: ubuntu-24.04, target: x86_64-unknown-linux-musl }
          - { system: linux-arm64, runner: ubuntu-24.04-arm, target: aarch64-unknown-linux-musl }
          - { system: darwin-x64, runner: macos-15-intel, target: x86_64-apple-darwin }
          - { system: darwin-arm64, runner: macos-15, target: aarch64-apple-darwin }
          - { system: win32-x64, runner: windows-2025, target: x86_64-pc-windows-msvc, extension: .exe }
    runs-on: ${{ matrix.runner }}
    defaults:
      run:
        shell: bash
    env:
      CARGO_BUILD_TARGET: ${{ matrix.target }}
      # So that Windows needs no Visual C++ runtime.
      CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: -C target-feature=+crt-static
      CC_x86_64_unknown_linux_musl: musl-gcc
      CC_aarch64_unknown_linux_musl: musl-gcc
      # gcc's helpers for atomics call into glibc.
      CFLAGS_aarch64_unknown_linux_musl: -mno-outline-atomics
      # The wheels' tags promise this.
      MACOSX_DEPLOYMENT_TARGET: "11.0"
      EXTENSION: ${{ matrix.extension }}
      BINARY: relx-${{ matrix.system }}${{ matrix.extension }}
    steps:
      - uses: actions/checkout@v5
        with:
          ref: ${{ inputs.ref }}
          persist-credentials: false
      - if: startsWith(matrix.system, 'linux')
        run: sudo apt-get update -qq && sudo apt-get install -y -qq musl-tools
      - run: rustup update stable && rustup target add "$CARGO_BUILD_TARGET"
      - run: cargo build --release --locked && cp "target/$CARGO_BUILD_TARGET/release/relx$EXTENSION" "$BINARY"
      - name: Accept a good message and reject a bad one
        run: |
          "./$BINARY" lint -m 'feat: add paging'
          "./$BINARY" lint -m 'added stuff' || status=$?
          test "${status:-0}" = 1
      - uses: actions/upload-artifact@v6
        with:
          name: binary-${{ matrix.system }}
          path: ${{ env.BINARY }}
