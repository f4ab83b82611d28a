import { messageText, t } from "./language.js";
import { session } from "./session.js";

export class ApiError extends Error {
    /**
     * @param {string} message
     * @param {number} status 0 if no answer came.
     * @param {any} body
     */
    constructor(message, status, body = {}) {
        super(message);
        this.status = status;
        this.body = body;
    }
}

/**
 * @param {string} method
 * @param {string} path
 * @param {object} [body] A file, or what is to be sent as JSON.
 * @param {Record<string, string>} [headers]
 * @returns {Promise<{headers: Headers, content: Blob}>}
 */
export async function ask(method, path, body, headers) {
    const patienceMs = method === "GET" && !/^(export|report|check)/.test(path) ? 20_000 : 300_000;
    let response, content;
    try {
        response = await fetch(`api/v1/${path}`, {
            method,
            body: body instanceof Blob ? body : body && JSON.stringify(body),
            headers: { "X-Requested-With": "page", ...headers },
            signal: AbortSignal.timeout(patienceMs),
        });
        content = await response.blob();
    } catch {
        throw new ApiError(t(method === "GET" ? "noAnswer" : "noAnswerToChange"), 0);
    }
    if (response.ok)
        return { headers: response.headers, content };
    // Nothing was done, so the call is made again once the user has logged in.
    if (response.status === 401)
        return session.regain().then(() => ask(method, path, body, headers));
    const refusal = await new Response(content).json().catch(() => ({}));
    throw new ApiError(refusal.code ? messageText({ ...refusal, text: refusal.error }) : `HTTP ${response.status}`, response.status, refusal);
}

/**
 * @param {string} method
 * @param {string} path
 * @param {object} [body]
 * @param {Record<string, string>} [headers]
 * @returns {Promise<any>}
 */
export async function send(method, path, body, headers) {
    return JSON.parse(await (await ask(method, path, body, headers)).content.text());
}

/**
 * @param {string} path
 * @returns {Promise<any>}
 */
export function get(path) {
    return send("GET", path);
}

/**
 * Fetched first, so that a refusal is shown and not saved as the file.
 * @param {string} path
 * @param {object} [body]
 */
export async function download(path, body) {
    const { headers, content } = await ask(body ? "POST" : "GET", path, body);
    saveFile(content, headers.get("Content-Disposition")?.split('"')[1] ?? "");
}

/**
 * @param {Blob} content
 * @param {string} name
 */
export function saveFile(content, name) {
    const link = document.createElement("a");
    link.href = URL.createObjectURL(content);
    link.download = name;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** @param {string} address */
export function meterPath(address) {
    return `meters/${encodeURIComponent(address)}`;
}

/** @param {string} password */
export function withPassword(password) {
    return { "X-Password": encodeURIComponent(password) };
}
