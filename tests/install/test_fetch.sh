#!/usr/bin/env bash
# The project in docs/how-to/install.md fetches this one from a local git URL and plans a route, and its
# own flags, build type, tests and installation stay as they were.
# shellcheck source=tests/install/checks.sh
source "$(dirname "$0")/checks.sh"

# A repository of the working tree, which may have changes or be no checkout at all.
unset "${!GIT_@}"
export GIT_CONFIG_GLOBAL=/dev/null
mkdir origin parent
tar -C "$root" --exclude=./.git --exclude=node_modules --exclude-tag-all=CMakeCache.txt -c . |
    tar -C origin -x --no-same-owner
quietly git -C origin init --initial-branch=main
quietly git -C origin add .
quietly git -C origin -c user.name=test -c user.email= commit --message "The working tree"

cp "$root/examples/plan.c" parent
{
    block cmake "$root/docs/how-to/install.md" FetchContent
    echo 'enable_testing()'
    echo 'install(TARGETS plan)'
} >parent/CMakeLists.txt

# With no build type there is no optimisation, which keeps this short. So does printing no progress.
unset CFLAGS CMAKE_BUILD_TYPE CMAKE_EXPORT_COMPILE_COMMANDS CMAKE_GENERATOR
quietly cmake -S parent -B made -DWAYRANK_URL="file://$scratch/origin" -DCMAKE_RULE_MESSAGES=OFF
quietly cmake --build made --target plan --parallel "$(nproc)"
expect_match "$(made/plan "$storms")" "$goal"
expect_module "$scratch/made" made/plan

echo "The parent is left alone"
flags=$(<made/CMakeFiles/plan.dir/flags.make)
expect_match "$flags" '^C_FLAGS = *$'
expect_match "$flags" '^C_DEFINES = *$'
expect_match "$flags" '^C_INCLUDES = -I[^ ]*/include *$'
expect_match "$(<made/CMakeCache.txt)" '^CMAKE_BUILD_TYPE:STRING=$'
expect_no_match "$(<made/CMakeCache.txt)" '^(CPACK_|CMAKE_INSTALL_LIBDIR|BUILD_TESTING)'
expect_same "files in the parent's build" "" \
    "$(find made -maxdepth 1 -name 'CPack*' -o -name compile_commands.json)"
expect_match "$(ctest --test-dir made -N)" 'Total Tests: 0'

quietly cmake --install made --prefix "$scratch/installed"
expect_same "the parent's installation" installed/bin/plan "$(find installed ! -type d)"
if grep -F "$scratch/made" installed/bin/plan; then
    fail "the parent's installed program holds its build folder"
fi
