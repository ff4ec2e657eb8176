// Draws a rung as SVG. rungtime lays the rung out as marks on a grid of character cells, as it does
// for `rungtime show`, and this module turns each mark into shapes.
import { render, svg } from "./dom.js";

/** @import {Area, Drawing, Mark} from "./types.js" */

/** The size of a character cell, in pixels. */
export const CELL_WIDTH = 7.25;
export const CELL_HEIGHT = 19;
const MARGIN = 6;
/** The name of each kind of mark, in the order of Mark::Kind in the C++ layout code. */
export const MARK_KINDS = [
  "wire",
  "rail",
  "box",
  "contact",
  "coil",
  "label",
  "value",
  "comment",
  "heading",
  "title",
  "description",
  "status",
];

/**
 * Returns how many character cells of a drawing fit across an element.
 * @param {HTMLElement} element
 */
export function columnsIn(element) {
  return Math.max(Math.floor((element.clientWidth - 2 * MARGIN) / CELL_WIDTH), 0);
}

/**
 * Returns the x of a column's middle, in pixels.
 * @param {number} column
 */
export const left = (column) => MARGIN + column * CELL_WIDTH;

/**
 * Moves and sizes an SVG element.
 * @param {Element} element
 * @param {number[]} box x, y, width and height, in pixels.
 */
export function setBox(element, box) {
  ["x", "y", "width", "height"].forEach((name, i) => {
    if (element.getAttribute(name) !== String(box[i])) {
      element.setAttribute(name, String(box[i]));
    }
  });
}

/**
 * Splits a mark's text so that its value gets its own colour. A contact's or coil's label ends in
 * its value, as in "Start=1".
 * @param {string} kind
 * @param {string} text
 */
function textSpans(kind, text) {
  const value = kind === "label" ? /=[01](→[01])?( forced)? *$/.exec(text) : null;
  const role = /forced *$/.test(text) ? "forced" : "value";
  if (value) {
    return [text.slice(0, value.index), svg("tspan", { class: role }, value[0])];
  }
  return [kind === "value" ? svg("tspan", { class: role }, text) : text];
}

/** @param {Mark} mark */
function shapes([number, column, row, columns, rows, powered, current, text]) {
  const kind = MARK_KINDS[number];
  const [x, y] = [left(column), (row + 0.5) * CELL_HEIGHT];
  const [width, height] = [columns * CELL_WIDTH, rows * CELL_HEIGHT];
  const style = kind + (powered ? " on" : "");
  const path = (/** @type {string} */ d) => svg("path", { class: style, d });
  const pointer = current && svg("path", { class: "pointer", d: `M${x - 14} ${y - 7}l9 7l-9 7z` });
  const glow =
    powered &&
    svg("rect", { class: "glow", x, y: y - 8, width, height: 16, rx: kind === "coil" ? 8 : 0 });
  const symbol = svg(
    "text",
    { class: "symbol", x: x + width / 2, y: y + 4 },
    text === "/" ? "" : text,
  );
  switch (kind) {
    case "wire":
      return [path(`M${x} ${y}l${width} ${height}`)];
    case "rail":
      return [path(`M${x} ${y - CELL_HEIGHT / 2}v${height + CELL_HEIGHT}`)];
    case "box":
      return [
        svg("rect", { class: style, x, y: y - 8, width, height: height + 2, rx: 5 }),
        pointer,
      ];
    case "contact":
      return [
        glow,
        path(
          `M${x} ${y - 8}v16M${x + width} ${y - 8}v16${text === "/" ? `M${x + 4} ${y + 6}l${width - 8} -12` : ""}`,
        ),
        symbol,
        pointer,
      ];
    case "coil":
      return [
        glow,
        path(`M${x + 4} ${y - 8}q-8 8 0 16M${x + width - 4} ${y - 8}q8 8 0 16`),
        symbol,
        pointer,
      ];
    case "status":
      return [
        svg("rect", {
          class: style,
          x: x - 6,
          y: y - 9,
          width: 4.6 * CELL_WIDTH,
          height: 16,
          rx: 8,
        }),
        svg("text", { class: style, x: x - CELL_WIDTH / 2, y: y + 3 }, text),
      ];
    default:
      return [
        svg(
          "text",
          { class: kind, x: x - CELL_WIDTH / 2, y: y + (kind === "title" ? 7 : 4) },
          ...textSpans(kind, text),
        ),
      ];
  }
}

/**
 * Returns the marks, with a label such as "=0→1" on each contact whose bit has changed since the
 * contact read it. The value that was read follows from whether the contact passed power, so it is
 * known only if power reached the contact.
 * @param {Drawing} drawing
 */
function withBitsAsRead({ marks, areas }) {
  const result = [...marks];
  const lastFirst = [...marks].reverse(); // A label of several lines has its value in the last.
  for (const { box, call } of areas.filter((area) => /^XI[CO]\b/i.test(area.call))) {
    const within = (/** @type {string} */ kind) =>
      lastFirst.find(
        ([number, x, y]) =>
          MARK_KINDS[number] === kind &&
          x >= box[0] &&
          x < box[0] + box[2] &&
          y >= box[1] &&
          y < box[1] + box[3],
      );
    const [contact, label] = [within("contact"), within("label")];
    if (!contact || !label) {
      continue;
    }
    const [, column, row, , , passed] = contact;
    const fed = marks.some(
      ([number, x, y, width, , powered]) =>
        MARK_KINDS[number] === "wire" && powered && y === row && x + width === column,
    );
    const read = Number(passed === /^XIC/i.test(call));
    const text = label[7].replace(new RegExp(`=(?=${1 - read}( forced)? *$)`), `=${read}→`);
    if (fed && text !== label[7]) {
      result[marks.indexOf(label)] = [label[0], label[1] - 1, label[2], 0, 0, false, false, text];
    }
  }
  return result;
}

/**
 * An SVG picture of one rung. Put `element` in the page, and call `draw` with each drawing. `areas`
 * holds a rectangle for each instruction, in the order of the drawing's areas.
 */
export class RungPicture {
  /**
   * @param {(area: Area, element: SVGElement) => void} [onActivate] Called when an instruction is
   *   clicked.
   */
  constructor(onActivate) {
    this.onActivate = onActivate;
    this.marks = svg("g", { "aria-hidden": "true" });
    this.areas = svg("g");
    this.element = svg("svg", { class: "drawing", width: "100%" }, this.marks, this.areas);
  }

  /** @param {Drawing} drawing */
  draw(drawing) {
    this.element.setAttribute("height", String(drawing.height * CELL_HEIGHT));
    // Sorting by kind draws text on top of the boxes.
    render(this.marks, drawing.marks, () =>
      withBitsAsRead(drawing)
        .sort((a, b) => a[0] - b[0])
        .flatMap(shapes),
    );
    render(
      this.areas,
      drawing.areas.map(({ begin, call }) => [begin, call]),
      () => drawing.areas.map((area) => this.areaElement(area)),
    );
    drawing.areas.forEach(({ box: [column, row, columns, rows] }, i) => {
      const size = [columns * CELL_WIDTH - 4, rows * CELL_HEIGHT + 2];
      setBox(this.areas.children[i], [left(column) + 2, row * CELL_HEIGHT, ...size]);
    });
  }

  /** @param {Area} area */
  areaElement(area) {
    const element = svg("rect", { class: "area", rx: 5, role: "button", "aria-label": area.call });
    element.addEventListener("click", () => this.onActivate?.(area, element));
    return element;
  }
}
