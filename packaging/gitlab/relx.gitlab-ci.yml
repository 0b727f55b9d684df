# Jobs for GitLab CI: include this file, then extend `.relx-lint` and `.relx-release`.
#
# RELX_REPOSITORY  the git URL of relx's sources
# RELX_REF         the branch or tag to build; change it to build again
# GITLAB_TOKEN     for releases: a masked token with the `api` scope that may push to the branch

.relx:
  image: rust:1
  variables:
    GIT_DEPTH: "0"
    RELX_REF: main
  cache:
    key: relx-$RELX_REF
    paths: [.relx-bin/]
  before_script:
    - |
      if ! .relx-bin/bin/relx --version 2> /dev/null; then
        sources=$(mktemp -d)
        git clone --quiet --depth 1 --branch "$RELX_REF" "${RELX_REPOSITORY:?set it to the git URL of relx}" "$sources"
        cargo install --locked --force --path "$sources" --root .relx-bin
      fi
      export PATH="$PWD/.relx-bin/bin:$PATH"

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
    - relx release --publish --output dotenv > relx.env
  artifacts:
    reports:
      dotenv: relx.env
