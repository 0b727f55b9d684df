#!/bin/sh
# relx-shim 2
# Written by `relx hooks install`, which overwrites edits; `relx hooks uninstall` removes it.
# An ordinary run uses only shell built-ins before it starts relx.

# Empty when one copy serves every hook, and is told which by its first argument.
hook='@HOOK@'
# "git" in git's own hooks folder; else the hook manager that calls this.
caller='@CALLER@'

if [ -z "$hook" ]; then
	hook=$1
	shift
fi
case $0 in
/* | ?:*) self=$0 ;;
*) self=$PWD/$0 ;;
esac
here=${self%/*}
called=${self##*/}
kept=$here/$hook.pre-relx

if [ -f "$here/../HEAD" ] && [ -d "$here/../objects" ]; then
	git_dir=$here/..
elif [ -d "${GIT_DIR:-.git}/objects" ]; then
	git_dir=${GIT_DIR:-.git}
else
	git_dir=$(git rev-parse --git-common-dir 2>/dev/null)
fi

# Runs the hook that was here before. It may act on its own name or use files around it, so it runs
# under the name in $1, from a twin of this folder that is made of links.
run_kept() (
	name=$1
	shift
	twin=$(cd -P "$here" && pwd).relx-$$
	mkdir "$twin" 2>/dev/null || exec "$kept" "$@"
	trap 'rm -rf "$twin"' EXIT
	trap 'exit 130' HUP INT TERM
	echo '*' >"$twin/.gitignore"
	# A hard link has the old name even for a hook that resolves its own path, as Node does.
	{ [ ! -L "$kept" ] && ln "$kept" "$twin/$name" 2>/dev/null; } || ln -s "$kept" "$twin/$name"
	# This skips the two names above, which are taken.
	ln -s "$here"/* "$here"/.[!.]* "$twin" 2>/dev/null
	"$twin/$name" "$@"
	status=$?
	# What it wrote beside itself belongs here. Where `ln` only copies, new files are all that can be told.
	rm -f "$twin/.gitignore" "$twin/$name"
	for file in "$twin"/* "$twin"/.[!.]*; do
		[ -e "$file" ] && [ ! -L "$file" ] || continue
		[ ! -L "$twin/$hook.pre-relx" ] && [ -e "$here/${file##*/}" ] || mv -f "$file" "$here"
	done
	exit "$status"
)

# Git LFS cannot install its own hooks over this one, and a push would leave its files behind.
needs_lfs() {
	case $hook in
	pre-push | post-checkout | post-commit | post-merge) [ -d "$git_dir/lfs/objects" ] && command -v git-lfs >/dev/null ;;
	*) return 1 ;;
	esac
}

run_earlier() {
	if [ -x "$kept" ]; then run_kept "$hook" "$@"; else git lfs "$hook" "$@"; fi
}

if [ "$caller" != git ]; then
	:
elif [ "${called%%.*}" != "$hook" ] && [ -L "$self" ] && [ -e "$kept" ]; then
	# Another hook is a link to the one that was here before, and means that one alone.
	[ ! -x "$kept" ] || run_kept "$called" "$@"
	exit
elif [ -x "$kept" ] || needs_lfs; then
	case $hook in
	pre-push | pre-receive | post-rewrite | reference-transaction)
		# Both need git's input, which can be read only once.
		input=$(cat)
		{ [ -z "$input" ] || printf '%s\n' "$input"; } | run_earlier "$@" || exit
		[ -z "$input" ] || exec <<-END
			$input
		END
		;;
	*) run_earlier "$@" || exit ;;
	esac
fi

# A push to a repository on the same machine hands the pusher's variables on to pre-receive.
case $hook:${RELX_SKIP-} in
pre-receive:* | *: | *:0 | *:false) ;;
*) exit 0 ;;
esac

# A message that is written already gets no guide, so relx is started only if it may have a draft or run commands.
[ -e "$git_dir/relx/allow-commands" ] || case $hook:${2-} in
prepare-commit-msg:message) exit 0 ;;
prepare-commit-msg:merge | prepare-commit-msg:squash | prepare-commit-msg:commit) [ -e "${1%/*}/relx/drafts.json" ] || exit 0 ;;
esac
export RELX_OPENS_DRAFTS=1

on_path=
folders=$PATH:
while [ -z "$on_path" ] && [ -n "$folders" ]; do
	folder=${folders%%:*}
	folders=${folders#*:}
	[ -f "$folder/relx" ] && [ -x "$folder/relx" ] && on_path=$folder/relx
done

recorded=
if [ -r "$git_dir/relx/path" ]; then
	while IFS= read -r line; do
		[ -z "$recorded" ] && [ -f "$line" ] && [ -x "$line" ] && recorded=$line
	done <"$git_dir/relx/path"
fi

# npm puts a launcher on PATH, which takes longer to start Node than relx takes to finish.
is_launcher() {
	case $1 in *node_modules/*) return 0 ;; esac
	read -r line <"$1"
	case $line:$recorded in '#!'*node*:* | '#!'*:*/node_modules/*) return 0 ;; esac
	return 1
}

if [ -n "$recorded" ] && [ -n "$on_path" ] && [ "$on_path" != "$recorded" ] && is_launcher "$on_path" 2>/dev/null; then
	launcher=$on_path
	on_path=$recorded
	recorded=$launcher
fi
for relx in "$on_path" "$recorded"; do
	[ -n "$relx" ] || continue
	"$relx" hooks run "$hook" "$@"
	status=$?
	# 126 and 127 say that it could not be started.
	[ "$status" = 126 ] || [ "$status" = 127 ] || exit "$status"
done

if [ "$hook" = pre-receive ]; then
	echo "relx: the push is refused: the server's pre-receive hook cannot find or start relx" >&2
	echo "relx: on the server, run \`relx hooks install --server\` again" >&2
	exit 1
fi
echo "relx: nothing was checked: the $hook hook cannot find or start relx" >&2
echo "relx: put relx on PATH, or run \`relx hooks install\` to record where it is" >&2
exit 0
