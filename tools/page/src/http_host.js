// Reaches the rungtime program that serves this page, over HTTP.

/** @import {Connection, Host} from "./types.js" */

/**
 * @param {string} route
 * @param {object} request
 * @param {boolean} [keepalive] Send it even if the page is closing.
 */
async function post(route, request, keepalive = false) {
  const response = await fetch(`api/${route}`, {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(request),
    keepalive,
  }).catch(() => {
    throw new Error("rungtime does not answer");
  });
  const text = await response.text();
  return text.startsWith("{") ? JSON.parse(text) : { error: text || response.statusText };
}

/** @returns {Connection} */
function newWorkspace() {
  const prefix = `workspaces/${crypto.getRandomValues(new Uint32Array(2)).join("-")}`;
  const close = () => {
    removeEventListener("pagehide", close);
    post(`${prefix}/close`, {}, true).catch(() => {});
  };
  addEventListener("pagehide", close);
  return { send: (route, request) => post(`${prefix}/${route}`, request), close };
}

/** @type {Host} */
export const httpHost = {
  async fixedProject() {
    const answer = await post("host", {}).catch(() => ({}));
    return answer.start_page ? undefined : { send: post, close() {} };
  },
  newWorkspace,
};
