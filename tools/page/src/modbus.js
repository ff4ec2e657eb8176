// The Modbus tab. It shows each message's latest request and reply, field by field, and how the
// four bytes of a float are ordered on the wire, in the INT buffer and in a REAL.
import { button, byId, html, mutedText, render, setText } from "./dom.js";

/** @import {Exchange, Float, View} from "./types.js" */

let chosen = ""; // The name of the selected MESSAGE tag.
let pair = 0; // Which pair of its registers is shown as a float.

const heading = html(
  "h3",
  {},
  html("span"),
  button("‹", () => (pair = Math.max(pair - 1, 0)), { "aria-label": "The float before" }),
  button("›", () => ++pair, { "aria-label": "The next float" }),
);
const stages = html("div");
byId("float").append(heading, stages);

/**
 * Returns one row: the four bytes in the given order, and a caption.
 * @param {Record<string, number>} bytes By letter; A to D is their order on the wire.
 * @param {string} order
 * @param {(string | Node)[]} text
 */
function stage(bytes, order, ...text) {
  const boxes = [...order].map((letter) =>
    html(
      "span",
      { class: letter },
      bytes[letter].toString(16).toUpperCase().padStart(2, "0"),
      html("small", {}, letter),
    ),
  );
  return html(
    "div",
    { class: "stage" },
    html("div", { class: "bytes" }, ...boxes),
    html("div", {}, ...text),
  );
}

/**
 * Returns a row each for the wire, the buffer and the REAL, in the order that the data travels, and
 * an explanation. It assumes the byte order whose value some REAL tag holds, or else ABCD.
 * @param {Float} float
 */
function floatStages(float) {
  const reading = float.orders.find(({ tags }) => tags.length > 0) ?? float.orders[0];
  const { order } = reading;
  const wire = float.words.flatMap((word) => [word >> 8, word & 255]);
  const bytes = Object.fromEntries([..."ABCD"].map((letter, i) => [letter, wire[i]]));
  const inReal = [..."DCBA"].map((weight) => "ABCD"[order.indexOf(weight)]).join("");
  const valueIn = (/** @type {string} */ as) =>
    float.orders.find((each) => each.order === as)?.value;
  const first = float.offset + 2 * float.pair;
  const name = (/** @type {string} */ text) => html("code", {}, text);
  const steps = [
    stage(bytes, "ABCD", "On the wire. Read as ABCD, it is ", html("strong", {}, valueIn("ABCD"))),
    stage(
      bytes,
      "BADC",
      "In ",
      name(`${float.buffer}[${first}]`),
      " and ",
      name(`[${first + 1}]`),
      ", each INT low byte first",
    ),
    stage(
      bytes,
      inReal,
      ...(reading.tags.length > 0
        ? ["In the REAL ", name(reading.tags[0])]
        : ["As a REAL it would be"]),
      " = ",
      html("strong", {}, reading.value),
    ),
  ];
  const explanation =
    order === "ABCD"
      ? `A REAL lies in memory low byte first, so the ladder must reorder the bytes. A straight COP of the two INTs means ${valueIn("CDAB")}.`
      : `${order === "CDAB" ? "The two INTs were copied straight, with no swap" : "The bytes were reordered"}. That is right only if the device's order is ${order}.`;
  return [...(float.writes ? steps.reverse() : steps), mutedText(explanation)];
}

/**
 * @param {string} title
 * @param {string[][]} [fields]
 */
function frame(title, fields = []) {
  const rows = fields.map(([bytes, name, value]) =>
    html("tr", {}, html("td", { title: bytes }, bytes), html("td", {}, `${name}: ${value}`)),
  );
  return rows.length > 0 ? [html("h3", {}, title), html("table", {}, ...rows)] : [];
}

/** @param {Exchange} exchange */
function row({ name }) {
  const element = button("", () => ([chosen, pair] = [name, 0]));
  element.append(html("strong", {}, name), html("span"), html("span", { class: "muted" }));
  return element;
}

/**
 * Requests and shows the messages, while the Modbus tab is open.
 * @type {View}
 */
export const modbusView = {
  closeProject() {
    chosen = "";
    pair = 0;
  },

  addToRequest(request) {
    if (!byId("modbus").hidden) {
      request.message = chosen;
      request.pair = pair;
    }
  },

  showState({ exchanges }, request) {
    if (request.message === undefined) {
      return;
    }
    const list = byId("messages");
    render(
      list,
      exchanges.map(({ name }) => name),
      () => (exchanges.length > 0 ? exchanges.map(row) : [mutedText("No MSG has been sent yet.")]),
    );
    exchanges.forEach((exchange, i) => {
      const element = list.children[i];
      element.ariaPressed = String(exchange.name === chosen);
      element.setAttribute(
        "title",
        `${exchange.path}: ${exchange.asked} → ${exchange.error || exchange.answer}`,
      );
      element.children[1].className = exchange.error ? "error" : "";
      setText(element.children[1], exchange.error || exchange.asked);
      setText(element.children[2], `×${exchange.count}`);
    });
    // If no message is selected yet, select the one that carries the most registers.
    if (chosen === "" && exchanges.length > 0) {
      const largest = exchanges.reduce((a, b) => (b.registers > a.registers ? b : a));
      chosen = largest.name;
      list.children[exchanges.indexOf(largest)].scrollIntoView({ block: "nearest" });
    }
    const open = exchanges.find(({ name }) => name === request.message);
    const float = open?.float;
    byId("float").hidden = !float;
    if (float) {
      pair = Math.min(pair, float.pairs - 1);
      const register = float.address + 2 * float.pair;
      setText(heading.children[0], `Registers ${register} and ${register + 1} as a float`);
      render(stages, float, () => floatStages(float));
    }
    render(byId("frames"), [open?.request, open?.reply], () => [
      ...frame("Request", open?.request),
      ...frame("Reply", open?.reply),
    ]);
  },
};
