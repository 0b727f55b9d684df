# Jobs for GitLab CI: include this file, then extend `.relx-lint` and `.relx-release`.
#
# GITLAB_TOKEN       for releases: a masked token with the `api` and `write_repository` scopes that may push to the branch
# RELX_REF           optional: the tag of another release; or a branch, which is built from source
# RELX_REPOSITORY    optional: the URL of your own copy of relx
# RELX_DOWNLOAD_URL  optional: a mirror of relx's releases

.relx:
  # Has cargo, in case no binary fits. Any image with git and curl does for a download.
  image: rust:1
  variables:
    GIT_DEPTH: "0"
  before_script:
    - |
      own_version=0.1.0
      relx_ref=${RELX_REF:-v$own_version}
      relx_repository=${RELX_REPOSITORY:-https://github.com/OWNER/relx}
      relx_releases=${RELX_DOWNLOAD_URL:-${relx_repository%.git}/releases/download}
      # Outside the checkout, so that nothing of it is packed with the project.
      relx_dir=$(mktemp -d)
      case $relx_releases in https://github.com/OWNER/*)
        echo "error: set RELX_REPOSITORY to the URL of your copy of relx" >&2
        exit 2
      esac
      if curl -fsSL --retry 3 -o "$relx_dir/install.sh" "$relx_releases/$relx_ref/install.sh" && grep -q '^own_version=' "$relx_dir/install.sh"; then
        sh "$relx_dir/install.sh" --to "$relx_dir"
      elif [ -n "${RELX_REF:-}${RELX_REPOSITORY:-}" ]; then
        echo "found no release $relx_ref of relx; building ${RELX_REF:-main} from source, which takes some minutes"
        git clone --quiet --depth 1 --branch "${RELX_REF:-main}" "$relx_repository" "$relx_dir/sources"
        cargo install --locked --path "$relx_dir/sources" --root "$relx_dir/built"
        mv "$relx_dir/built/bin/relx" "$relx_dir"
      else
        echo "error: cannot download relx $relx_ref; run the job again" >&2
        exit 2
      fi
      export PATH="$relx_dir:$PATH"

.relx-lint:
  extends: .relx
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
  script:
    - relx lint --ci --format gitlab > gl-code-quality-report.json
  artifacts:
    when: always
    reports:
      codequality: gl-code-quality-report.json

.relx-release:
  extends: .relx
  stage: deploy
  resource_group: relx-release
  rules:
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  script:
    - git config user.name "$GITLAB_USER_NAME"
    - git config user.email "$GITLAB_USER_EMAIL"
    - relx_result=$(mktemp)
    - relx release --publish --output dotenv > "$relx_result"
    - mv "$relx_result" relx.env
  artifacts:
    reports:
      dotenv: relx.env
