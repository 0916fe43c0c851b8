#!/usr/bin/env bash
# The #includes between folders follow the table in docs/architecture.md, and that has no cycle.
# shellcheck source=tests/support.sh
source "$(dirname "$0")/../support.sh"

# violations TABLE FILE...
violations() {
    awk -f "$root/tests/layout/includes.awk" "$@"
}

# expect_refusal FILE HEADER shows that the check can fail.
expect_refusal() {
    mkdir -p "${1%/*}"
    echo "#include $2" >"$1"
    expect_match "$(violations "$root/docs/architecture.md" "$1")" "^$1:"
}

expect_refusal base/up.c '"maps/paths/map.h"'
expect_refusal stats/mining/across.c '<sim/course/course.h>'
expect_refusal stats/round.c '"stats/../maps/paths/map.h"'
expect_refusal cli/private.c '"base/text.h"'
expect_refusal include/wayrank/leak.h '"base/text.h"'
expect_refusal unlisted/new.c '<stdio.h>'
sed '/^| .base/s/| nothing |/| report |/' "$root/docs/architecture.md" >cyclic.md
expect_match "$(violations cyclic.md base/up.c)" 'base depend on itself'

# Tests, fuzzers, benchmarks and examples are not rooms. A build folder is known by its cache.
cd "$root"
mapfile -t sources < <(find -- * -maxdepth 0 -type d ! -name tests ! -name bench ! -name examples \
    ! -name scripts \
    ! -exec test -e '{}/CMakeCache.txt' ';' -exec find '{}' -name '*.[ch]' ';')
((${#sources[@]} > 100)) || fail "only ${#sources[@]} sources were found"
expect_same "includes against the table" "" "$(violations docs/architecture.md "${sources[@]}")"
