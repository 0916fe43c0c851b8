#!/usr/bin/env bash
# Stands for the command while the pages are tested, and limits the work of a run, which does not
# depend on the machine's speed as a budget would. The page's own options come later, and so win.
if [[ ${WAYRANK_UNHURRIED-} ]]; then
    exec "$WAYRANK" "$@"
fi

case ${1-} in
plan | simulate | routes | select) limits=(--work 1000000) ;;
explain) limits=(--work 1000000 --trials 1024) ;;
execute) limits=(--work 1000000 --trials 2 --thinking 0.3ms) ;;
compare) limits=(--work 500000+1000000 --repeats 2 --budgets 1000 --truth 2000) ;;
*) limits=() ;;
esac

exec "$WAYRANK" "${@:1:1}" "${limits[@]}" "${@:2}"
