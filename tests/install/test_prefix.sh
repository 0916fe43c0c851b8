#!/usr/bin/env bash
# `cmake --install`, staged under DESTDIR with a prefix of its own and then moved, gives a command
# that plans and libraries that programs can be built against.
# shellcheck source=tests/install/checks.sh
source "$(dirname "$0")/checks.sh"

installing env DESTDIR="$scratch/stage" cmake --install "$build" --prefix /opt/first
prefix=$scratch/moved
mv stage/opt/first "$prefix"
expect_same "files outside the prefix" "" "$(find stage ! -type d)"

lib=$prefix/$libraries
examples=$prefix/share/wayrank/examples
export PKG_CONFIG_PATH=$lib/pkgconfig
read -ra include_flags < <(pkg-config --cflags wayrank)

echo "The command plans, also through a link"
expect_plan "$prefix"
ln -s "$prefix/bin/wayrank" linked
expect_module "$lib" ./linked plan
expect_no_build_path "$prefix"
expect_same "the modules" "$(find "$build" -maxdepth 1 -name 'wayrank-*.so' -printf '%f\n' | sort)" \
    "$(find "$lib" -name 'wayrank-*.so' -printf '%f\n' | sort)"
expect_same "the version" "$("$prefix/bin/wayrank" --version)" \
    "wayrank $(pkg-config --modversion wayrank)"

echo "Both libraries define what the headers declare, and nothing else"
declared=$(cat "$prefix"/include/wayrank/*.h | tr '\n' ' ' | grep -oE 'WR_API [a-z][^(;#]*\(' |
    grep -oE 'wr_[a-z0-9_]+\($' | tr -d '(' | sort)
expect_match "$declared" '^wr_plan$'
expect_same "the shared library's symbols" "$declared" \
    "$(nm --dynamic --defined-only "$lib/libwayrank.so" | awk 'NF == 3 { print $3 }' | sort)"
expect_same "the archive's symbols" "$declared" \
    "$(nm --extern-only --defined-only "$lib/libwayrank.a" | awk 'NF == 3 { print $3 }' | sort)"
expect_match "$(readelf --dynamic "$lib/libwayrank.so")" 'soname: \[libwayrank\.so\.[0-9]+\]'

echo "Each header stands alone in C and in C++"
strict=(-fsyntax-only -Wall -Wextra -Wpedantic -Werror "${include_flags[@]}")
mkdir alone
for header in "$prefix"/include/wayrank/*.h; do
    echo "#include <wayrank/${header##*/}>" >"alone/${header##*/}.c"
done
quietly cc -std=c99 "${strict[@]}" alone/*.c
quietly cc -std=c11 "${strict[@]}" alone/wayrank.h.c
quietly c++ -std=c++11 "${strict[@]}" -x c++ alone/*.c

echo "pkg-config links the shared library, from C and from C++"
read -ra shared_flags < <(pkg-config --cflags --libs wayrank)
quietly cc "$examples/plan.c" -o shared "${shared_flags[@]}"
expect_match "$(LD_LIBRARY_PATH=$lib ./shared "$storms")" "$goal"
expect_module "$lib" env LD_LIBRARY_PATH="$lib" ./shared
{
    echo '#include <wayrank/wayrank.h>'
    echo 'void *all[] = {'
    awk '{ print "(void *)" $1 "," }' <<<"$declared"
    echo '}; int main() { return 0; }'
} >linkage.cpp
quietly c++ linkage.cpp -o linkage "${shared_flags[@]}"

echo "pkg-config links the archive, even beside a name that it uses within"
read -ra static_flags < <(pkg-config --static --cflags --libs wayrank)
echo 'int wr_format(void) { return 0; }' >clash.c
quietly cc "$examples/plan.c" clash.c -o static -l:libwayrank.a -Wl,--as-needed "${static_flags[@]}"
expect_no_match "$(readelf --dynamic static)" libwayrank
expect_match "$(./static "$storms")" "$goal"
expect_module "$lib" ./static

echo "The CMake package links either, as docs/how-to/install.md shows"
mkdir user
cp "$examples/plan.c" user
{
    block cmake "$root/docs/how-to/install.md" find_package
    echo 'add_executable(plan_static plan.c)'
    echo 'target_link_libraries(plan_static PRIVATE wayrank::static)'
} >user/CMakeLists.txt
quietly cmake -S user -B user/build -DCMAKE_PREFIX_PATH="$prefix"
quietly cmake --build user/build
expect_match "$(readelf --dynamic user/build/plan)" libwayrank
expect_no_match "$(readelf --dynamic user/build/plan_static)" libwayrank
for program in user/build/plan user/build/plan_static; do
    expect_match "$("$program" "$storms")" "$goal"
    expect_module "$lib" "$program"
done
