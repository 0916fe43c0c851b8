#!/usr/bin/env bash
# A program that was built for an earlier release keeps working with today's shared library.
#
# Each folder beside this script holds a release's headers and examples, which are never edited. To
# add a release:
#
#     mkdir tests/released/VERSION
#     git archive COMMIT include 'examples/*.c' examples/corridors.geojson |
#         tar -x -C tests/released/VERSION
#
# shellcheck source=tests/support.sh
source "$(dirname "$0")/../support.sh"

here=$root/tests/released
link=(-L "$build" -lwayrank "-Wl,-rpath,$build")

# The library owns these structs and hands them out one at a time, so they may grow at their ends.
growable="wr_contender wr_decision_summary wr_policy wr_progress wr_route wr_showing wr_summary"

# write_probe HEADERS writes probe.c for the headers in that folder.
write_probe() {
    cc -E -P -I "$1" "$1/wayrank/wayrank.h" |
        awk -v growable="$growable" -f "$here/probe.awk" >probe.c
}

# layout HEADERS prints what probe.c finds in those headers, or why it cannot be built with them.
layout() {
    if cc -std=c11 -I "$1" probe.c -o probe "${link[@]}" 2>&1; then
        ./probe
    fi
}

# expect_noticed HEADER EDIT REGEX shows that the check can fail, on a copy of today's headers.
expect_noticed() {
    rm -rf edited
    cp -r "$root/include" edited
    sed -i "$2" "edited/wayrank/$1"
    expect_match "$(diff <(echo "$released_layout") <(layout edited) || true)" "$3"
}

# expect_rows TEXT PROGRAM: the awk program, which prints what is wrong, prints nothing.
expect_rows() {
    expect_same "faults in"$'\n'"$1"$'\n' "" "$(awk "$2" <<<"$1")"
}

# The examples stop at a deadline, so these checks ask only what holds on a machine of any speed.
# In corridors.geojson a ridge lies between (0, 0) and (10000, 0) and a longer corridor. A rockfall
# closes the short corridor with probability 0.3, and the vehicle covers 600 m a minute.
check_plan() {
    local output

    output=$(./plan "$1/corridors.geojson")
    expect_match "$output" '^.+: arrival (0\.[5-8][0-9]{2}|1\.000), within [0-9.e+-]+ of the best'
    expect_same "the route's ends" $'0.000000 0.000000\n10000.000000 0.000000' \
        "$(sed -n '2p;$p' <<<"$output")"

    local status=0
    output=$(./plan missing.geojson 2>&1) || status=$?
    expect_same "the status for bad input" 2 "$status"
    expect_match "$output" 'missing\.geojson'
}

check_replan() {
    local output

    output=$(./replan "$1/corridors.geojson")
    expect_same "the last line" arrived "$(tail -n 1 <<<"$output")"

    # Each row becomes the time, x, y and the distance to go. They are rounded to whole metres.
    # shellcheck disable=SC2016
    expect_rows "$(sed -E '$d; s/".*"//; s/[^-0-9]+/ /g' <<<"$output")" '
        $1 != 60 * NR { print "the time is wrong: " $0 }
        ($2 - x) ^ 2 + ($3 - y) ^ 2 > 602 ^ 2 { print "too fast: " $0 }
        $2 > 1000 && $2 < 9000 && $3 > 300 && $3 < 3000 { print "on the ridge: " $0 }
        ($4 + 2) ^ 2 < (10000 - $2) ^ 2 + $3 ^ 2 { print "shorter than a straight line: " $0 }
        { x = $2; y = $3; left = $4 }
        END { if (NR < 16 || left > 601) print "it stopped short of the goal" }'
}

# Of 150 loaves, 150 - 150^2 / 400 are sold on average, for a profit of 225.
check_select() {
    expect_match "$(./select)" '^Bake 150: a profit of about 2[0-4][0-9], within [0-9.e-]+ of the'
}

# A reorder point of 5 loses sales during the four days' wait for 24 items, and one of 60 orders
# four times as often as it need.
check_inventory() {
    expect_match "$("$build/wayrank" select --command ./inventory --alternatives 5,25,60 --minimize)" \
        'Choose "25"'
}

for release in "$here"/[0-9]*/; do
    echo "Today's headers and library keep the interface of $(basename "$release")"
    write_probe "$release/include"
    released_layout=$(layout "$release/include")
    expect_match "$released_layout" '^wr_error\.message at 4, 1024 bytes, of its released type: 1$'
    expect_same "the layout" "$released_layout" "$(layout "$root/include")"

    echo "Its examples run"
    for source in "$release"/examples/*.c; do
        name=$(basename "$source" .c)

        # The guard notices if the library writes past the end of an older, shorter struct.
        quietly cc -std=c11 -fstack-protector-all -I "$release/include" "$source" -o "$name" \
            "${link[@]}"
        "check_$name" "$release/examples"
    done
done

echo "A change that would break such a program is noticed"
expect_noticed plan.h 's/^    uint64_t seed;/    int added;\n&/' '^> wr_plan_options\.seed at'
expect_noticed plan.h 's/uint64_t seed;/double seed;/' '^> wr_plan_options\.seed .*type: 0'
expect_noticed select.h 's/^} wr_trial;/    int added;\n&/' '^> wr_trial has'
expect_noticed run.h 's/WR_STOP_WORK,/WR_STOP_ADDED, &/' '^> WR_STOP_WORK is 3'
expect_noticed run.h 's/wr_method_name(size_t/wr_method_name(int/' 'conflicting types.*wr_method_name'
expect_noticed select.h 's/double \*score,/float *score,/' '(conflicting|redefinition).*(wr_simulator|types)'

echo 'WR_API void wr_withdrawn(void);' >>edited/wayrank/wayrank.h
write_probe edited
expect_match "$(layout edited)" 'undefined.*wr_withdrawn'
