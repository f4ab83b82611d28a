# What the card's two start-up scripts share. Neither stops at an error: the appliance must start whatever happens.
export LC_ALL=C
# The tests move these three.
readonly boot=${CARD_BOOT:-/run/initramfs/boot} data=${CARD_DATA:-/data} run=${CARD_RUN:-/run}
readonly state=$data/state
export boot run

# notice damage|setup|unsaved TEXT: the appliance shows it on its page and its panel.
notice() {
    echo "$2"
    grep -qsxF "$2" "$state/notice.$1" || echo "$2" >>"$state/notice.$1"
}

# in_store COMMAND...: the command mends a damaged store, so what it says of that must be kept for the page.
# Its other complaints are left in $refusal.
in_store() {
    local line status
    wmbus-bridge "$@" --state "$state" 2>"$run/card-complaints"
    status=$?
    while read -r line; do
        if [[ $line == *'warning: '* ]]; then notice damage "${line#*warning: }" >&2; else refusal=${line#wmbus-bridge: }; fi
    done <"$run/card-complaints"
    export refusal
    return $status
}
