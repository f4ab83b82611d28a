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
