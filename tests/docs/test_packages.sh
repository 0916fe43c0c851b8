#!/usr/bin/env bash
# The packages that docs/how-to/install.md names for a build are those that the scripts install.
# shellcheck source=tests/support.sh
source "$(dirname "$0")/../support.sh"

# The shell's own read joins the command's lines.
# shellcheck disable=SC2162
read -a words < <(block sh "$root/docs/how-to/install.md" 'apt-get install gcc')

# shellcheck source=scripts/common.sh
installed=$(source "$root/scripts/common.sh" && echo "${build_packages[*]}")
expect_same "the packages" "sudo apt-get install $installed" "${words[*]}"
