// A connection's entry, as a form. The appliance checks it.
import { get } from "./api.js";
import { openDialog, sendGuarded } from "./dialogs.js";
import { el } from "./dom.js";
import { named, t } from "./language.js";
import { choice, field } from "./widgets.js";

/** @typedef {import("./types.js").Connection} Connection */

const DONGLES = ["im871a", "iu891a", "amber", "cul", "radiocrafts", "telit"];
const FLAGS = ["admin", "swap", "further", "discovery"];

/** For each kind, its types: the fields of each, and the port that is usual. @type {Record<string, Record<string, [string, number?]>>} */
const TYPES = {
    radio: {
        ...Object.fromEntries(DONGLES.map((dongle) => [dongle, /** @type {[string]} */ (["device"])])), rtlsdr: [""],
        tcp: ["listen port from", 9022], udp: ["listen port from", 9011], mqtt: ["topic"],
    },
    slave: { serial: ["device"], tcp: ["listen port admin", 10001], udp: ["listen port", 10001] },
    master: { serial: ["device"] },
    modbus: { tcp: ["listen port swap further", 502] },
    forward: { tcp: ["host port", 9022] },
    broker: { mqtt: ["host port user password discovery", 1883], mqtts: ["host port user password discovery", 8883] },
};

/** @param {string} entry */
export function partsOf(entry) {
    const [head, ...options] = entry.split(",").map((part) => part.trim());
    const [, type, place] = head.match(/^([^:]*):?(?:\/\/)?(.*)$/) ?? ["", "", ""];
    const [, host = "", port = ""] = place.match(/^(.*):(\d+)$/) ?? [];
    return { type, place, host, port, options };
}

/**
 * @param {string} kind
 * @param {string} type
 */
export function typeText(kind, type) {
    return named("connectionType", `${kind} ${type}`, type);
}

/**
 * @param {string} kind
 * @param {import("./types.js").Device[]} devices
 * @param {Connection} [old]
 */
function controlsFor(kind, devices, old) {
    const suggested = kind === "radio" ? devices.find(({ radio }) => radio) : devices.find(({ device, radio }) => device && !radio);
    const fresh = kind === "radio" ? suggested?.radio ?? "" : suggested && "serial" in TYPES[kind] ? `serial:${suggested.device}` : "";
    const { type, place, host, port, options } = partsOf(old?.entry ?? fresh);
    const attached = devices.filter(({ device }) => device);
    const isAttached = attached.some(({ device }) => device === place);
    const from = options.filter((option) => option.startsWith("from="));
    const text = (/** @type {string} */ value, more = {}) => el("input", { value, autocomplete: "off", autocapitalize: "off", spellcheck: "false", ...more });
    return {
        type: choice(Object.keys(TYPES[kind]).map((name) => [name, typeText(kind, name)]), type),
        device: choice([...attached.map(({ device, product }) => /** @type {[string, string]} */ ([device, product ? `${product} (${device.split("/").pop()})` : device])),
            ["", t("otherDevice")]], isAttached ? place : ""),
        path: text(isAttached ? "" : place, { required: true, placeholder: "/dev/ttyUSB0" }),
        listen: text(host || "0.0.0.0", { required: true }),
        host: text(host, { required: true }),
        port: text(port, { type: "number", min: 1, max: 65535 }),
        from: text(from.map((option) => option.slice("from=".length)).join(" "), { placeholder: "192.168.1.0/24" }),
        topic: text(type === "mqtt" ? place : "", { required: true, placeholder: "wmbus/+/telegram" }),
        user: text(old?.user ?? ""),
        password: text("", { type: "password", autocomplete: "new-password", placeholder: old?.has_password && t("secretIsSet") }),
        options: text(options.filter((option) => !FLAGS.includes(option) && !from.includes(option)).join(",")),
        ...Object.fromEntries(FLAGS.map((flag) => [flag, el("input", { type: "checkbox", checked: options.includes(flag) })])),
    };
}

/**
 * Lays controls out, and gives a way to show only some. The others are disabled, so that none is required unseen.
 * @param {Record<string, HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement>} controls
 */
export function fieldsOf(controls) {
    const nodes = Object.fromEntries(Object.entries(controls).map(([name, control]) => [name, control.type === "checkbox"
        ? el("label", { class: "tick" }, control, named("formField", name)) : field(named("formField", name), control, named("formHelp", name, ""))]));
    const showOnly = (/** @type {string[]} */ names) => Object.keys(nodes).forEach((name) => nodes[name].hidden = controls[name].disabled = !names.includes(name));
    return { nodes, showOnly };
}

/**
 * @param {string} kind
 * @param {Connection | undefined} old
 * @param {(entry: string) => unknown} done
 */
export async function editConnection(kind, old, done) {
    /** @type {import("./types.js").Device[]} */
    const devices = await get("devices");
    const controls = /** @type {Record<string, HTMLInputElement>} */ (/** @type {unknown} */ (controlsFor(kind, devices, old)));
    const { nodes, showOnly } = fieldsOf(controls);
    nodes.path.querySelector("small")?.toggleAttribute("hidden", kind !== "radio");
    const valueOf = (/** @type {string} */ name) => controls[name].disabled ? "" : controls[name].value.trim();
    const follow = () => {
        const [fields, usualPort] = TYPES[kind][controls.type.value];
        const names = fields.split(" ");
        controls.port.placeholder = String(usualPort);
        showOnly([...names, Object.keys(TYPES[kind]).length > 1 ? "type" : "", names.includes("device") && !controls.device.value ? "path" : "",
            kind === "master" || (kind === "radio" && !names.includes("port") && !names.includes("topic")) ? "options" : ""]);
    };
    controls.device.addEventListener("input", () => {
        const suggested = devices.find(({ device }) => device && device === controls.device.value)?.radio.split(":")[0];
        if (kind === "radio" && suggested)
            controls.type.value = suggested;
        controls.type.dispatchEvent(new Event("input", { bubbles: true }));
    });
    const save = async () => {
        const host = valueOf("listen") || valueOf("host");
        const place = host ? `${kind === "broker" ? "//" : ""}${/^[^[]*:.*:/.test(host) ? `[${host}]` : host}:${valueOf("port") || controls.port.placeholder}`
            : valueOf("device") || valueOf("path") || valueOf("topic");
        const entry = [controls.type.value + (place && `:${place}`), ...FLAGS.filter((flag) => valueOf(flag) && controls[flag].checked),
            ...valueOf("from").split(/[\s,;]+/).map((sender) => sender && `from=${sender}`), valueOf("options")].filter(Boolean).join(",");
        await sendGuarded("POST", "connections", { kind, entry, replaces: old?.entry, user: valueOf("user"), password: controls.password.value || undefined });
        done(entry);
    };
    openDialog({ title: old ? t("editMeter", old.entry.split(",")[0]) : named("addConnection", kind), submit: t("saveAndTest") }, Object.values(nodes), save)
        .addEventListener("input", follow, true);
    follow();
}
