# Bash completion for jacobid. Flags and their choices come from --help, so they are never stale.
# shellcheck shell=bash

_jacobid_offer() {
    mapfile -t COMPREPLY < <(compgen -W "$1" -- "$2")
}

_jacobid() {
    local program=$1 word=$2 previous=$3 command=() help entry
    COMPREPLY=()
    [[ $program == \~/* ]] && program=$HOME/${program:2}
    # Bash makes three words of --flag=value.
    [[ $word == = ]] && word=
    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}
    ((COMP_CWORD > 1)) && [[ ${COMP_WORDS[1]} != -* ]] && command=("${COMP_WORDS[1]}")
    help=$("$program" "${command[@]}" --help 2>/dev/null) || return
    entry=$(grep -F -m 1 -- "  $previous " <<<"$help")

    if [[ $previous == --* && $entry =~ ^\ \ --[a-z-]+\ ([A-Z:,]+)\ +(\{([^}]*)\})? ]]; then
        local placeholder=${BASH_REMATCH[1]} choices=${BASH_REMATCH[3]//|/ }
        [[ $previous == --strategy ]] && choices=$("$program" strategies | cut -d ' ' -f 1)
        [[ $placeholder == FILE || $placeholder == DIR ]] || compopt +o default 2>/dev/null
        _jacobid_offer "$choices" "$word"
    elif [[ $word == -* ]]; then
        local flags
        flags=$(sed -n 's/^  \(--[a-z-]*\) .*/\1/p' <<<"$help")
        [[ $word == --no* && ${command[0]} == solve ]] &&
            flags=$(sed -n 's/^  --\([a-z-]*\)  .*/--no-\1/p' <<<"$help")
        _jacobid_offer "$flags" "$word"
    elif ((COMP_CWORD == 1)); then
        _jacobid_offer "$(sed -n 's/^  \([a-z]\+\)  .*/\1/p' <<<"$help")" "$word"
    elif [[ ${help%%$'\n'*} == *STRATEGY* ]]; then
        _jacobid_offer "$("$program" strategies | cut -d ' ' -f 1)" "$word"
    fi
}

complete -o default -F _jacobid jacobid
