#!/usr/bin/env bash
# Runs the commands in the pages' shell blocks, and the examples in the help. Each must succeed.
# A page has one shell and one folder, so a command may use what an earlier one left. Pages may be
# named after the build folder, to run only those.
chosen=()
for page in "${@:2}"; do
    chosen+=("$(realpath "$page")")
done
# shellcheck source=tests/support.sh
source "$(dirname "$0")/../support.sh"

# A whole block is left out by `<!-- not run: REASON -->` on the line above it. So is any command
# that matches one of these.
cannot_run=(
    '(^|[;&|] *)(sudo|apt|apt-get|dpkg) ' # changes the system
    '^scripts/test'                       # runs this test
)
if [[ ! -e $build/wayrank-gdal.so ]]; then
    cannot_run+=('\.(tif|gpkg|shp)\b')
fi
if [[ ! -e $build/wayrank-mpi.so ]]; then
    cannot_run+=('\bmpirun ')
fi

# This installation stands for the /usr/local of the pages.
prefix=$scratch/prefix
installing cmake --install "$build" --prefix "$prefix"
lib=$prefix/$(cached CMAKE_INSTALL_LIBDIR)
export PKG_CONFIG_PATH=$lib/pkgconfig CMAKE_PREFIX_PATH=$prefix LD_LIBRARY_PATH=$lib
export WAYRANK=$prefix/bin/wayrank PATH=$scratch/start/build:$PATH HOME=$scratch

# Open MPI is not to be run by root, and a page may ask for more ranks than there are processors.
mpirun() {
    local as_user=()

    if ((EUID == 0)); then
        chmod -R go+rX "$scratch"
        chown -R nobody .
        as_user=(setpriv --reuid=nobody --regid="$(id -g nobody)" --clear-groups)
    fi
    HOME=$PWD TMPDIR=$PWD "${as_user[@]}" env mpirun --oversubscribe "$@"
}

# What every page starts with: the examples, the command by all of its names, and a file for each
# that the pages suppose the reader to have.
prepare_start() {
    mkdir -p start/build/examples start/scripts
    cp -r "$root/examples" "$root"/tests/docs/files/* start
    cp "$build/examples/example_inventory" start/build/examples
    install -m 755 "$root/tests/docs/hurry.sh" start/build/wayrank
    install -m 755 "$root/tests/docs/hurry.sh" start/scripts/run
    block json "$root/docs/reference/scenario.md" FeatureCollection >start/trip.geojson
    if [[ -e $build/wayrank-gdal.so ]]; then
        quietly gdal_translate -a_srs EPSG:4326 start/grid.asc start/heights.tif
        cp start/heights.tif start/population.tif
    fi
}

# run_command PLACE COMMAND
run_command() {
    local rule status=0

    for rule in "${cannot_run[@]}"; do
        if [[ $2 =~ $rule ]]; then
            echo "skip $1: $2"
            return
        fi
    done

    echo "run  $1: $2"
    set +eu
    eval "${2//\/usr\/local/$prefix}" >"$scratch/output" 2>&1 </dev/null
    status=$?
    set -eu
    if ((status != 0)); then
        tail -n 20 "$scratch/output"
        echo "$1: exit status $status from $2" >>"$scratch/failures"
    fi
}

# run_lines NAME reads what `blocks` prints. A command goes on until the shell finds it whole.
run_lines() (
    local line command=

    cp -r start "folder-$1"
    cd "folder-$1"
    while IFS= read -r line; do
        command+=${line#*$'\t'}
        if [[ $command == *\\ || $(bash -n 2>&1 <<<"$command") ]]; then
            command+=$'\n'
            continue
        fi
        if [[ $command =~ ^\ *[^\ \#] ]]; then
            run_command "$1:${line%%$'\t'*}" "${command#"${command%%[! ]*}"}"
        fi
        command=
    done
    [[ ! $command ]] || fail "$1 has a command with no end: $command"
)

# check_page PAGE
check_page() {
    blocks 'sh|bash|shell' "$1" skip_marked | run_lines "${1##*/}"

    # Commands must not slip by in a block of another kind.
    expect_no_match "$(blocks '|console' "$1" | sed "s|^|${1##*/}:|")" .
}

prepare_start

# First a page with a known fault, to show that one is caught, and only where it should be.
printf '%s\n' '<!-- not run: a reason -->' '```sh' 'wayrank marked' '```' \
    '```sh' 'wayrank check trip.geojson' 'wayrank unknown' '```' >faulty.md
check_page faulty.md >/dev/null
expect_same "the faults found" "faulty.md:5: exit status 2 from wayrank unknown" "$(<failures)"
rm failures

if ((${#chosen[@]} == 0)); then
    mapfile -t chosen < <(pages)
    "$build/wayrank" --help | sed -n '/^Examples:/,/^$/s/^  /examples\t/p' | run_lines help | tee log
    expect_match "$(<log)" '^run .* wayrank plan '
fi
for page in "${chosen[@]}"; do
    check_page "$page" | tee -a log
done

expect_match "$(<log)" '^run  [a-zA-Z-]*\.md:'
[[ ! -e failures ]] || fail $'\n'"$(<failures)"
