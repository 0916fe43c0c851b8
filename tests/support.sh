# shellcheck shell=bash
# Shared by the test_*.sh scripts, whose first argument is the build folder. Each then works in an
# empty folder outside the checkout.
set -euo pipefail
shopt -s inherit_errexit
export LC_ALL=C.UTF-8
unset DESTDIR LD_LIBRARY_PATH

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=$(cd "${1:?give the build folder}" && pwd)
scratch=$(realpath "$(mktemp -d)")
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

fail() {
    printf 'FAILED: %s\n' "$*" >&2
    exit 1
}

skip() {
    echo "Skipped: $*"
    exit 77
}

# Runs a command that must succeed, and shows what it printed only if it does not.
quietly() {
    local output

    output=$("$@" 2>&1) || fail "$*"$'\n'"$output"
}

# expect_match TEXT REGEX
expect_match() {
    grep -Eq -- "$2" <<<"$1" || fail "nothing matches $2 in:"$'\n'"$1"
}

# expect_no_match TEXT REGEX
expect_no_match() {
    if grep -E -- "$2" <<<"$1" >&2; then
        fail "those lines match $2"
    fi
}

# expect_same WHAT EXPECTED ACTUAL
expect_same() {
    diff <(echo "$2") <(echo "$3") >&2 || fail "$1: < was expected, and > found"
}

# A variable of the build's CMake cache.
cached() {
    sed -n "s/^$1:[A-Z]*=//p" "$build/CMakeCache.txt"
}

# Runs a command that installs. That rewrites the build's list of installed files, which may be the
# record of a real installation, so tests take turns and put it back.
installing() (
    local manifest=$build/install_manifest.txt

    flock 9
    if [[ -e $manifest ]]; then
        cp "$manifest" "$scratch/manifest"
        trap 'mv -f "$scratch/manifest" "$manifest"' EXIT
    else
        trap 'rm -f "$manifest"' EXIT
    fi
    quietly "$@"
) 9<"$build"

# blocks LANGUAGES PAGE [skip_marked] prints each line of the page's fenced blocks in those
# languages, which are a regular expression. Before it come the block's first line number and a tab.
blocks() {
    awk -v wanted="^($1)\$" -v skip_marked="${3-}" '
        /^ *<!-- not run: .+ -->$/ && skip_marked { marked = NR + 1 }
        /^ *```/ {
            start = start ? 0 : NR
            indent = index($0, "`") - 1
            language = substr($0, indent + 4)
            next
        }
        start && start != marked && language ~ wanted { print start "\t" substr($0, indent + 1) }' "$2"
}

# block LANGUAGE PAGE TEXT prints the first such block that has the text in it.
block() {
    local lines start

    lines=$(blocks "$1" "$2")
    start=$(grep -F -m 1 -- "$3" <<<"$lines" | cut -f 1) || fail "$2 has no $1 block with $3"
    grep "^$start"$'\t' <<<"$lines" | cut -f 2-
}

pages() {
    printf '%s\n' "$root/README.md" "$root"/docs/*/*.md
}

# The commands that the help lists.
commands() {
    "$build/wayrank" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z-]*\) .*/\1/p'
}

# The options that a command's help lists.
options_of() {
    "$build/wayrank" "$1" --help | sed -n 's/^  \(--[a-z0-9-]*\) .*/\1/p'
}
