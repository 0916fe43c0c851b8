# shellcheck shell=bash
# Compares the output that a page shows with what its commands print.

# A page may wrap long lines, and the time that a run took differs from one run to the next.
plain_words() {
    tr -s ' \n' ' ' <<<" $1" | sed -E 's/ in [0-9.]+ (ns|us|µs|ms|s)([;.,]| by )/ in TIME\2/g; s/^ | $//g'
}

# is_shown SHOWN PRINTED. In what is shown, "..." stands for anything that the page leaves out.
is_shown() {
    local pattern

    pattern=$(plain_words "$1" | sed -E 's/[^[:alnum:] .]/\\&/g; s/ ?\.\.\. ?/*/g')
    # shellcheck disable=SC2053 # it is meant as a pattern
    [[ $(plain_words "$2") == $pattern ]]
}
