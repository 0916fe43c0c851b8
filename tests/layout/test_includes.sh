#!/usr/bin/env bash
# The #includes between folders and subfolders follow the tables of the architecture page.
# shellcheck source=tests/support.sh
source "$(dirname "$0")/../support.sh"

page=$root/docs/explanation/architecture.md

# violations TABLE FILE...
violations() {
    awk -f "$root/tests/layout/includes.awk" "$@"
}

# expect_refusal FILE HEADER shows that the check can fail.
expect_refusal() {
    mkdir -p "${1%/*}"
    echo "#include $2" >"$1"
    expect_match "$(violations "$page" "$1")" "^$1:"
}

expect_refusal base/up.c '"maps/paths/map.h"'
expect_refusal stats/mining/across.c '<sim/course/course.h>'
expect_refusal stats/mining/round.c '"stats/mining/../../maps/paths/map.h"'
expect_refusal maps/geometry/rightward.c '"maps/scenario/hazard.h"'
expect_refusal maps/scenario/fire/rightward.c '"maps/load/formats/geojson_flaws.h"'
expect_refusal sim/kernel/upward.c '"sim/trials.h"'
expect_refusal sim/engine/routes.c '"maps/geometry/point.h"'
expect_refusal cli/private.c '"base/text.h"'
expect_refusal include/wayrank/leak.h '"base/text.h"'
expect_refusal unlisted/new.c '<stdio.h>'
expect_refusal sim/unlisted/new.c '<stdio.h>'
sed "/^| .base. /s/| nothing |/| \`report\` |/" "$page" >cyclic.md
expect_match "$(violations cyclic.md base/up.c)" 'base use report, which is not above it'

# A build folder is known by its cache.
cd "$root"
mapfile -t sources < <(find -- * -maxdepth 0 -type d ! -name tests ! -name bench ! -name examples \
    ! -exec test -e '{}/CMakeCache.txt' ';' \
    -exec find '{}' -name node_modules -prune -o -name '*.[ch]' -print ';')
((${#sources[@]} > 100)) || fail "only ${#sources[@]} sources were found"
expect_same "includes against the table" "" "$(violations "$page" "${sources[@]}")"
