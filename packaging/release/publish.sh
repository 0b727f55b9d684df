#!/usr/bin/env bash
# The `[[publish]]` steps of relx's own release, on the files in dist/. Each skips what is done.
set -euo pipefail

# Files from two builds would not fit one list of checksums, and nobody could install them.
verify() {
    attached=$(mktemp -d)
    gh release download "$RELX_TAG" --dir "$attached"
    if ! (cd "$attached" && sha256sum --check --quiet SHA256SUMS); then
        echo "error: the draft has files from an earlier build; delete the draft, and run the job again" >&2
        exit 1
    fi
}

to_npm() {
    if [ -n "${NPM_TOKEN:-}" ]; then
        registry=$(npm config get registry)
        NPM_CONFIG_USERCONFIG=$(mktemp)
        export NPM_CONFIG_USERCONFIG
        echo "${registry#*:}:_authToken=\${NPM_TOKEN}" > "$NPM_CONFIG_USERCONFIG"
    fi
    # The launcher is last, since it depends on the others.
    for file in dist/relx-*-"$RELX_VERSION".tgz "dist/relx-$RELX_VERSION.tgz"; do
        name=$(basename "$file" "-$RELX_VERSION.tgz")
        if [ -z "$(npm view "$name@$RELX_VERSION" version 2> /dev/null)" ]; then
            npm publish "./$file"
        fi
    done
}

if [ "$1" != verify ] && [[ " ${PUBLISH_TO:-} " != *" $1 "* ]]; then
    echo "not publishing to $1: the variable PUBLISH_TO does not name it"
    exit
fi
case $1 in
    verify) verify ;;
    npm) to_npm ;;
    pypi) pipx run twine upload --non-interactive --skip-existing dist/*.whl ;;
    *) exit 2 ;;
esac
