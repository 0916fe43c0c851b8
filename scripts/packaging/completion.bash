# shellcheck shell=bash
# Bash completion for wayrank. The build appends three functions that list the commands, their
# options and the methods. It works with or without the bash-completion package.

# Sets `line` to the words up to the cursor. Bash splits them at = and :, so those are joined again.
_wayrank_read_line() {
    local word is_open=

    line=()
    for word in "${COMP_WORDS[@]:0:COMP_CWORD+1}"; do
        if [[ $word == [=:] || ($is_open && $word) ]]; then
            line[-1]+=$word
        else
            line+=("$word")
        fi
        is_open=
        if [[ $word == [=:] ]]; then
            is_open=yes
        fi
    done
}

# _wayrank_offer WORDS BEGINNING [LEAD]
_wayrank_offer() {
    mapfile -t COMPREPLY < <(compgen -P "${3-}" -W "$1" -- "$2")
}

# Offering nothing leaves it to readline, which knows how to quote a file's name.
_wayrank_offer_files() {
    compopt -o default 2>/dev/null || mapfile -t COMPREPLY < <(compgen -f -- "$1")
}

# The names in a help text such as "mean (default), cvar or variance", if it is such a list.
_wayrank_choices() {
    local help=${1%%;*} remark='^(.*) \([^)]*\)(.*)$' list='^[a-z0-9-]+(, [a-z0-9-]+)* or [a-z0-9-]+$'

    while [[ $help =~ $remark ]]; do
        help=${BASH_REMATCH[1]}${BASH_REMATCH[2]}
    done
    if [[ $help =~ $list ]]; then
        help=${help//,/}
        echo "${help/ or / }"
    fi
}

# _wayrank_offer_value COMMAND OPTION BEGINNING fails if that option takes no value.
_wayrank_offer_value() {
    local name value help choices

    while IFS=';' read -r name value help; do
        if [[ $name != "$2" || ! $value ]]; then
            continue
        fi
        choices=$(_wayrank_choices "$help")
        if [[ $name == --method && ! $choices ]]; then
            choices=$(_wayrank_methods)
        fi

        case $value in
        *=FILE) [[ $3 != *=* ]] || _wayrank_offer_files "${3#*=}" ;;
        *FILE | *DIR | *FOLDER | *PATH | CMD) _wayrank_offer_files "$3" ;;
        *,...) _wayrank_offer "$choices" "${3##*,}" "${3%"${3##*,}"}" ;;
        *) _wayrank_offer "$choices" "$3" ;;
        esac
        return 0
    done < <(_wayrank_options "$1")
    return 1
}

_wayrank() {
    local line

    COMPREPLY=()
    _wayrank_read_line
    local command=${line[1]} previous=${line[-2]} current=${line[-1]}

    if ((${#line[@]} == 2)); then
        _wayrank_offer "$(_wayrank_commands) --help --version" "$current"
    elif [[ $command == help || $command == --help ]]; then
        _wayrank_offer "$(_wayrank_commands)" "$current"
    elif _wayrank_offer_value "$command" "$previous" "$current"; then
        :
    elif [[ $current == --*=* ]]; then
        _wayrank_offer_value "$command" "${current%%=*}" "${current#*=}"
    elif [[ $current == -* ]]; then
        _wayrank_offer "$(_wayrank_options "$command" | cut -d ';' -f 1)" "$current"
    else
        _wayrank_offer_files "$current"
    fi
    return 0
}

complete -F _wayrank wayrank
