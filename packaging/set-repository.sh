#!/usr/bin/env bash
# Sets where relx is hosted: `repository` in Cargo.toml, and the copies of it in the scripts and the manual.
# It also deletes the parts of the manual that hold only until then.
set -euo pipefail
cd "$(dirname "$0")/.."

if [[ $# != 1 || ! $1 =~ ^[A-Za-z0-9][A-Za-z0-9-]*$ ]]; then
    echo "usage: packaging/set-repository.sh ACCOUNT    (for github.com/ACCOUNT/relx)" >&2
    exit 2
fi
old=$(sed -n 's|^repository = "https://github.com/\(.*\)/relx"$|\1|p' Cargo.toml)
begin='^<!-- until hosted -->$'
# Such a part ends with its closing comment and the empty line after that.
unhosted="/$begin/,/^<!-- end -->\$/{/^<!-- end -->\$/N;d;}"
git grep -l -e "$old/relx" -e "$begin" -- Cargo.toml README.md docs packaging | while read -r file; do
    sed -E -e "$unhosted" -e "s#(github\.com/|uses: |project: )$old/relx#\1$1/relx#g" "$file" > "$file.new"
    # Not a rename, which would lose the executable bit.
    cat "$file.new" > "$file"
    rm "$file.new"
    echo "$file"
done
