# shellcheck shell=bash
# What the checks of the package share. It purges the package and its meters when they end.
readonly state=/var/lib/wmbus-bridge program=/usr/bin/wmbus-bridge
trap 'echo "package check failed at line $LINENO: $BASH_COMMAND" >&2' ERR

if [[ -e $program || -e $state || -e /etc/wmbus-bridge.toml || -d /run/systemd/system ]]; then
    echo "This check needs a machine without wmbus-bridge and without a running systemd, such as a container." >&2
    exit 1
fi
scratch=$(mktemp -d)
trap 'kill "${appliance:-}" 2>/dev/null && wait; dpkg --purge wmbus-bridge >/dev/null; rm -rf "$state" "$scratch"' EXIT

# Starts it as the unit does, with flags for the radio and a port that is free.
start() {
    local ready
    rm -f "$scratch/ready" && mkfifo "$scratch/ready"
    env -C / setpriv --reuid wmbus-bridge --regid wmbus-bridge --init-groups --no-new-privs \
        "$program" run --config /etc/wmbus-bridge.toml --slave tcp:127.0.0.1:0 "$@" >"$scratch/ready" &
    appliance=$!
    read -r ready <"$scratch/ready"
    port=$(grep -o 'tcp:[0-9.:]*' <<<"$ready")
}

stop() {
    kill "$appliance"
    wait "$appliance"
}

reads_heat_meter() {
    "$program" read "$port" | grep '^30000001 .* kWh' >/dev/null
}
