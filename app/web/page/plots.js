// Small SVG plots, drawn at the size that they are shown in, so that their text stays readable on a phone.
import { el, fill, svg } from "./dom.js";
import { numberText } from "./format.js";

/**
 * @typedef {object} Point
 * @property {?number} value Null is a gap.
 * @property {string} tip
 * @property {string} [label] On the axis.
 * @property {boolean} [isPartial]
 * @property {?number} [before] Drawn beside it, to compare with.
 */

/**
 * @typedef {object} Plot
 * @property {string} summary For screen readers.
 * @property {Point[]} points
 * @property {number} height
 * @property {number} [limit] Makes it a line with this mark, instead of columns from 0.
 */

const MARGIN = { left: 46, right: 6, top: 8, bottom: 22 };

/**
 * Round numbers that enclose the values.
 * @param {number[]} values
 */
function ticksFor(values) {
    const [least, most] = [Math.min(...values), Math.max(...values)];
    const rough = (most - least) / 3 || 1;
    const power = 10 ** Math.floor(Math.log10(rough));
    const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
    const first = Math.floor(least / step);
    const count = Math.max(Math.ceil(most / step) - first, 1) + 1;
    return Array.from({ length: count }, (_, index) => Number(((first + index) * step).toPrecision(10)));
}

/**
 * @param {Plot} plot
 * @param {number} width
 */
function draw({ summary, points, height, limit }, width) {
    const ticks = ticksFor([limit ?? 0, ...points.flatMap(({ value, before }) => [value ?? [], before ?? []].flat())]);
    const [bottom, right] = [height - MARGIN.bottom, width - MARGIN.right];
    const slot = (right - MARGIN.left) / points.length;
    const x = (/** @type {number} */ index) => MARGIN.left + index * slot;
    const y = (/** @type {number} */ value) =>
        bottom - (value - ticks[0]) / (ticks[ticks.length - 1] - ticks[0]) * (bottom - MARGIN.top);
    const rule = (/** @type {number} */ value, /** @type {string} */ style) =>
        svg("line", { class: style, x1: MARGIN.left, x2: right, y1: y(value), y2: y(value) });

    let labelledUpTo = -Infinity;
    const labels = points.flatMap(({ label }, index) => {
        const middle = x(index + 0.5);
        if (!label || middle < labelledUpTo + 16 + 8 * label.length || middle > width - 3 * label.length)
            return [];
        labelledUpTo = middle;
        return [svg("text", { x: middle, y: height - 4, "text-anchor": "middle" }, label)];
    });
    /** @type {(value: number, style: string, left: number, share: number) => SVGElement} */
    const column = (value, style, left, share) =>
        svg("rect", { class: `column ${style}`, x: x(left), width: slot * share, y: Math.min(y(value), y(0)), height: Math.abs(y(value) - y(0)) });
    const marks = points.map(({ value, before, tip, isPartial }, index) => svg("g", {}, svg("title", {}, tip),
        svg("rect", { class: value === null && before === undefined && "gap", fill: "transparent", x: x(index), width: slot, y: MARGIN.top, height: bottom - MARGIN.top }),
        before != null && column(before, "before", index + 0.12, 0.36),
        value !== null && limit === undefined
            && column(value, isPartial ? "partial" : "", index + (before === undefined ? 0.12 : 0.52), before === undefined ? 0.76 : 0.36)));
    const trace = points.map(({ value }, index) =>
        value === null ? "" : `${points[index - 1]?.value == null ? "M" : "L"}${x(index + 0.5)} ${y(value)}h0`).join("");

    return svg("svg", { width, height, role: "img", "aria-label": summary },
        ...ticks.flatMap((tick) => [rule(tick, "grid"),
            svg("text", { x: MARGIN.left - 8, y: y(tick) + 4, "text-anchor": "end" }, numberText(tick).replace("-", "−"))]),
        ...marks, ...labels,
        limit !== undefined && rule(limit, "limit"),
        limit !== undefined && svg("path", { class: "trace", d: trace, "pointer-events": "none" }));
}

/**
 * A place for a plot, which follows its width.
 * @param {AbortSignal} signal
 */
export function plotPlace(signal) {
    const node = el("div", { class: "plot" });
    /** @type {?Plot} */
    let shown = null;
    const redraw = () => fill(node, shown && node.clientWidth > 0 && draw(shown, node.clientWidth));
    addEventListener("resize", redraw, { signal });
    return {
        node,
        show(/** @type {?Plot} */ plot) {
            if (JSON.stringify(plot) !== JSON.stringify(shown) || !node.firstChild) {
                shown = plot;
                redraw();
            }
        },
    };
}
