# shellcheck shell=bash
# Asks the program's own --help, so that it never falls behind.
_wmbus_bridge() {
    local word help path=() current=${COMP_WORDS[COMP_CWORD]} offered
    help=$("$1" --help)
    for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
        if _wmbus_bridge_commands "$help" | grep -qxF -- "$word"; then
            path+=("$word")
            help=$("$1" "${path[@]}" --help)
        fi
    done
    if [[ $current == -* ]]; then
        offered="--state $(grep -oP '^  (-\w,)?\K--[\w-]+' <<<"$help" | grep -vx -- --state)"
    else
        offered=$(_wmbus_bridge_commands "$help")
    fi
    mapfile -t COMPREPLY < <(compgen -W "$offered" -- "$current")
}

_wmbus_bridge_commands() {
    sed -n '/^Subcommands:/,/^$/s/^  \([a-z][a-z-]*\).*/\1/p' <<<"$1"
}

complete -o default -F _wmbus_bridge wmbus-bridge
