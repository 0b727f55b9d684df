name: Release

on:
  push:
    branches: [main]
  workflow_dispatch:

concurrency:
  group: release
  cancel-in-progress: false

permissions:
  contents: read

env:
  GIT_AUTHOR_NAME: github-actions[bot]
  GIT_AUTHOR_EMAIL: 41898282+github-actions[bot]@users.noreply.github.com
  GIT_COMMITTER_NAME: github-actions[bot]
  GIT_COMMITTER_EMAIL: 41898282+github-actions[bot]@users.noreply.github.com

jobs:
  prepare:
    runs-on: ubuntu-24.04
    permissions:
      contents: write
      pull-requests: write
      issues: write # the labels
    outputs:
      commit: ${{ steps.plan.outputs.commit }}
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0
          persist-credentials: false
      - id: build
        name: Build the relx that releases
        run: rustup update stable && cargo build --locked && echo "$PWD/target/debug" >> "$GITHUB_PATH"
      - id: plan
        run: bash packaging/release/plan.sh
        env:
          GITHUB_TOKEN: ${{ secrets.RELEASE_TOKEN || github.token }}
      # Also after a refusal to release, which asks for a corrected pull request.
      - if: ${{ !cancelled() && steps.build.outcome == 'success' }}
        run: relx release-pr
        env:
          GITHUB_TOKEN: ${{ secrets.RELEASE_TOKEN || github.token }}

  binaries:
    needs: prepare
    if: needs.prepare.outputs.commit != ''
    uses: ./.github/workflows/binaries.yml
    with:
      ref: ${{ needs.prepare.outputs.commit }}

  publish:
    needs: [prepare, binaries]
    if: needs.prepare.outputs.commit != ''
    runs-on: ubuntu-24.04
    permissions:
      contents: write
      pull-requests: write
      issues: write # the labels
      id-token: write # trusted publishing
    steps:
      - uses: actions/checkout@v5
        with:
          ref: ${{ needs.prepare.outputs.commit }}
          fetch-depth: 0
          persist-credentials: false
      - uses: actions/setup-node@v6
        with:
          node-version: 24
          package-manager-cache: false
      - uses: actions/download-artifact@v7
        with:
          pattern: binary-*
          merge-multiple: true
          path: target/binaries
      - run: python3 packaging/build.py release target/binaries
      - run: dist/relx-linux-x64 release --if-merged --require-release
        env:
          GITHUB_TOKEN: ${{ secrets.RELEASE_TOKEN || github.token }}
          NPM_TOKEN: ${{ secrets.NPM_TOKEN }}
          PUBLISH_TO: ${{ vars.PUBLISH_TO }}
