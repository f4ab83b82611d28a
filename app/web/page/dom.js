// Elements are built here, and text only ever becomes text: nothing on the page parses markup.

/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {Record<string, string | number | boolean | undefined | ((event: any) => unknown)>} Attributes */

/**
 * @template {Element} Made
 * @param {Made} node
 * @param {Attributes} attributes A function listens to the event of that name.
 * @param {Child[]} children
 * @returns {Made}
 */
function dress(node, attributes, children) {
    for (const [name, value] of Object.entries(attributes)) {
        if (typeof value === "function")
            node.addEventListener(name, value);
        else if (value !== false && value !== undefined)
            node.setAttribute(name, value === true ? "" : String(value));
    }
    fill(node, ...children);
    return node;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function el(tag, attributes = {}, ...children) {
    return dress(document.createElement(tag), attributes, children);
}

/**
 * @param {string} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function svg(tag, attributes = {}, ...children) {
    return dress(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * @param {Element} node
 * @param {Child[]} children
 */
export function fill(node, ...children) {
    node.replaceChildren(...children.flatMap((child) => child ? [child] : []));
}

/**
 * Like `fill`, but what has stayed the same is left alone, with its focus, selection and scrolling. So what it is
 * given must not listen to events.
 * @param {Element} node
 * @param {Child[]} children
 */
export function refresh(node, ...children) {
    adopt(node, el("div", {}, ...children));
}

/**
 * @param {Element} old
 * @param {Element} fresh
 */
function adopt(old, fresh) {
    const wanted = [...fresh.childNodes];
    while (old.childNodes.length > wanted.length)
        old.lastChild?.remove();
    wanted.forEach((child, index) => {
        const present = old.childNodes[index];
        if (!present)
            old.append(child);
        else if (present instanceof Element && child instanceof Element && present.cloneNode().isEqualNode(child.cloneNode()))
            adopt(present, child);
        else if (!present.isEqualNode(child))
            present.replaceWith(child);
    });
}
