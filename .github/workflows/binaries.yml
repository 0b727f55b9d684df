name: Binaries

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      matrix:
        include:
          - { system: linux-x64, runner: ubuntu-22.04, file: relx }
          - { system: linux-arm64, runner: ubuntu-22.04-arm, file: relx }
          - { system: darwin-x64, runner: macos-15-intel, file: relx }
          - { system: darwin-arm64, runner: macos-15, file: relx }
          - { system: win32-x64, runner: windows-2025, file: relx.exe }
    runs-on: ${{ matrix.runner }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: pip install 'maturin>=1.9,<2'
      - run: python packaging/build.py wheel
      - run: cargo build --release --locked
      - name: Accept a good message and reject a bad one
        run: |
          target/release/relx lint -m 'feat: add paging'
          if target/release/relx lint -m 'added stuff'; then exit 1; fi
      - uses: actions/upload-artifact@v6
        with:
          name: binary-${{ matrix.system }}
          path: target/release/${{ matrix.file }}
      - uses: actions/upload-artifact@v6
        with:
          name: wheel-${{ matrix.system }}
          path: dist/*.whl

  pack:
    needs: build
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - uses: actions/download-artifact@v7
        with:
          pattern: binary-*
          path: target/binaries
      - name: Pack the crate and the npm packages
        run: |
          binaries=()
          for file in target/binaries/binary-*/relx*; do
            system=$(basename "$(dirname "$file")")
            binaries+=(--binary "${system#binary-}=$file")
          done
          python3 packaging/build.py npm "${binaries[@]}"
          python3 packaging/build.py crate
      - uses: actions/upload-artifact@v6
        with:
          name: packages
          path: dist
