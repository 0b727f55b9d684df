name: relx
description: Lint pull requests and make releases with relx, or only put it on PATH.
branding:
  icon: tag
  color: green

inputs:
  command:
    description: "`lint`, `next`, `release` or `release-pr`. Left out, relx is only installed."
    default: ""
  args:
    description: More flags for the command, separated by spaces. No shell reads them.
    default: ""
  token:
    description: The token for `release` and `release-pr`. If you set it, it is also used to push.
    default: ${{ github.token }}
  working-directory:
    description: The repository's folder.
    default: .

outputs:
  version:
    description: The version, after `next` or `release`; empty if there is no release.
    value: ${{ steps.relx.outputs.version }}
  tag:
    description: Its tag.
    value: ${{ steps.relx.outputs.tag }}
  released:
    description: "`true` or `false`: whether there is a release."
    value: ${{ steps.relx.outputs.released }}

runs:
  using: composite
  steps:
    - id: source
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/packaging/action/cache-key.sh"
    - uses: actions/cache@v5
      with:
        path: ${{ runner.temp }}/relx
        key: relx-${{ runner.os }}-${{ runner.arch }}-${{ steps.source.outputs.key }}
    - shell: bash
      run: bash "$GITHUB_ACTION_PATH/packaging/action/install.sh"
    - id: relx
      if: inputs.command != ''
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        INPUT_COMMAND: ${{ inputs.command }}
        INPUT_ARGS: ${{ inputs.args }}
        INPUT_TOKEN: ${{ inputs.token }}
        WORKFLOW_TOKEN: ${{ github.token }}
      run: bash "$GITHUB_ACTION_PATH/packaging/action/run.sh"
