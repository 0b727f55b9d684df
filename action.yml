name: relx
description: Lint pull requests and make releases with relx, or only put it on PATH.
branding:
  icon: tag
  color: green

inputs:
  command:
    description: "`lint`, `next`, `release` (which publishes) or `release-pr`. If it is empty, the action only installs relx."
    default: ""
  args:
    description: More flags for the command, separated by spaces. They are not passed through a shell.
    default: ""
  token:
    description: The token for `release` and `release-pr`. If you set it, it is also used to push.
    default: ${{ github.token }}
  version:
    description: The release of relx to download, or `source` to build the action's own sources. The default is the action's version.
    default: ""
  working-directory:
    description: The repository's folder.
    default: .

outputs:
  version:
    description: The version, after `next` or `release`; empty if there is no release.
    value: ${{ steps.relx.outputs.version }}
  tag:
    description: The tag of that version.
    value: ${{ steps.relx.outputs.tag }}
  released:
    description: "`true` or `false`: whether there is a release."
    value: ${{ steps.relx.outputs.released }}

runs:
  using: composite
  steps:
    - id: download
      shell: bash
      env:
        INPUT_VERSION: ${{ inputs.version }}
      run: bash "$GITHUB_ACTION_PATH/packaging/action/download.sh"
    - id: cache
      if: steps.download.outputs.build-key != ''
      uses: actions/cache/restore@v5
      with:
        path: ${{ runner.temp }}/relx
        key: relx-${{ runner.os }}-${{ runner.arch }}-${{ steps.download.outputs.image }}-${{ steps.download.outputs.build-key }}
    - if: steps.download.outputs.build-key != '' && steps.cache.outputs.cache-hit != 'true'
      shell: bash
      env:
        INPUT_VERSION: ${{ inputs.version }}
        BUILD_KEY: ${{ steps.download.outputs.build-key }}
      run: bash "$GITHUB_ACTION_PATH/packaging/action/build.sh"
    # Saved at once, since a job whose lint fails saves nothing at its end.
    - if: steps.download.outputs.build-key != '' && steps.cache.outputs.cache-hit != 'true'
      uses: actions/cache/save@v5
      with:
        path: ${{ runner.temp }}/relx
        key: ${{ steps.cache.outputs.cache-primary-key }}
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
