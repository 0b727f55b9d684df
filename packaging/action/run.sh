#!/usr/bin/env bash
# Runs the command that the workflow asked for. Inputs arrive as variables, so none of them is shell text.
set -euo pipefail

token=$INPUT_TOKEN
workflow_token=${WORKFLOW_TOKEN:-$token}
unset INPUT_TOKEN WORKFLOW_TOKEN
read -r -d '' -a flags <<< "$INPUT_ARGS" || true

as_the_workflow() {
    export GITHUB_TOKEN=$token
    # A token that the user gave wins over the workflow's own: in the checkout, and in the variables that are read first.
    if [ -n "$token" ] && [ "$token" != "$workflow_token" ]; then
        export RELX_PREFER_TOKEN=true
        for name in GH_ENTERPRISE_TOKEN GITHUB_ENTERPRISE_TOKEN GH_TOKEN GITEA_TOKEN FORGEJO_TOKEN; do
            if [ "${!name:-}" = "$workflow_token" ]; then
                export "$name=$token"
            fi
        done
    fi
    if ! git config user.email > /dev/null && [ -z "${GIT_COMMITTER_EMAIL:-}" ]; then
        export GIT_AUTHOR_NAME='github-actions[bot]' GIT_COMMITTER_NAME='github-actions[bot]'
        export GIT_AUTHOR_EMAIL='41898282+github-actions[bot]@users.noreply.github.com'
        export GIT_COMMITTER_EMAIL=$GIT_AUTHOR_EMAIL
    fi
}

case $INPUT_COMMAND in
    lint) words=(lint --ci) ;;
    next) words=(next --output github) ;;
    release) as_the_workflow; words=(release --publish --output github) ;;
    release-pr) as_the_workflow; words=(release-pr) ;;
    *)
        echo "::error::the input 'command' must be lint, next, release or release-pr"
        exit 2
        ;;
esac
exec relx "${words[@]}" ${flags[@]+"${flags[@]}"}
