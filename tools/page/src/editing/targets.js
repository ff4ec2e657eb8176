// Lays invisible shapes over a rung's picture for its operands, wires and branches, so that they can
// be clicked, and marks those that are selected.
import { render, svg } from "../dom.js";
import { CELL_HEIGHT, CELL_WIDTH, left, setBox } from "../drawing.js";
import { covers } from "./rung_tree.js";

/** @import {RungPicture} from "../drawing.js" */
/** @import {Area, Drawing, OperandArea} from "../types.js" */
/** @import {Range} from "./rung_tree.js" */
/** @import {Selection} from "./selection.js" */

/**
 * What a shape stands for. An instruction has an area, and an operand also its place in that area's
 * list. `opens` marks the link that opens an Add-On Instruction's logic.
 * @typedef {{range: Range, area?: Area, operand?: number, opens?: boolean}} Target
 */

/**
 * A target with its shape's class, name for screen readers, tooltip, and x, y, width and height in
 * pixels.
 * @typedef {Target & {style: string, label: string, help?: string, box: number[]}} Shape
 */

/** @param {OperandArea} operand */
const helpFor = ({ tags, opens }) =>
  [
    tags[0]?.description,
    tags[0]?.alias_for && `Alias for ${tags[0].alias_for}`,
    opens && `Calls ${opens}`,
  ]
    .filter(Boolean)
    .join("\n");

/**
 * @param {Area} area
 * @returns {Shape[]}
 */
function operandShapes(area) {
  const range = { path: area.path, length: 1 };
  const shapes = area.operands.map((each, operand) => {
    const [column, row, columns, rows] = each.box;
    const width = (Math.max(columns, 2) + 1) * CELL_WIDTH;
    return {
      range,
      area,
      operand,
      style: `operand ${each.kind}${each.opens && each.kind === "word" ? " link" : ""}`,
      label: `${each.kind === "preset" ? each.tags[0].text : each.text} in ${area.call}`,
      help: helpFor(each),
      box: [left(column - 1), row * CELL_HEIGHT + 1, width, rows * CELL_HEIGHT - 2],
    };
  });
  // The link lies on the box's top edge, which is the row above its first operand.
  const instance = area.operands.find((each) => each.opens && each.index === 0 && each.tags[0]);
  if (!instance) {
    return shapes;
  }
  const box = [
    left(area.box[0] + area.box[2] - 2) - 44,
    (instance.box[1] - 1) * CELL_HEIGHT - 7,
    40,
    16,
  ];
  const label = `Open the logic of ${instance.text}`;
  return [...shapes, { ...shapes[0], opens: true, style: "opener", label, help: label, box }];
}

/**
 * @param {Drawing} drawing
 * @returns {Shape[]}
 */
function wiringShapes({ gaps, branches }) {
  const sides = branches.flatMap(({ path, box: [column, row, columns, rows] }) =>
    [column, column + columns].map((side) => ({
      range: { path, length: 1 },
      style: "branch",
      label: `Branch ${path.join(".")}`,
      box: [left(side) - 6, row * CELL_HEIGHT, 12, rows * CELL_HEIGHT],
    })),
  );
  const wires = gaps.map(({ path, box: [column, row, columns] }) => ({
    range: { path, length: 0 },
    style: "gap",
    label: `Wire ${path.join(".")}`,
    help: "Insert here",
    box: [
      left(column) + 2,
      row * CELL_HEIGHT + 1,
      Math.max(columns * CELL_WIDTH - 4, 6),
      CELL_HEIGHT - 2,
    ],
  }));
  return [...sides, ...wires];
}

let shapesMade = 0;

/** @param {Shape} shape */
function shapeElement({ style, label, help, range, area, operand, opens }) {
  const index = operand === undefined || opens ? undefined : area?.operands[operand].index;
  return svg(
    "svg",
    {
      class: style,
      id: `target-${++shapesMade}`,
      role: "button",
      "aria-label": label,
      "data-path": String(range.path),
      "data-operand": index !== undefined && `${range.path}:${index}`,
    },
    help ? svg("title", {}, help) : undefined,
    svg("rect", { width: "100%", height: "100%", rx: 4 }),
    style === "gap" && svg("circle", { cx: "50%", cy: "50%", r: 4.5 }),
    opens && svg("text", { x: "50%", y: 12 }, "open"),
  );
}

/** The clickable parts of one rung. Call `show` after each time that its picture is drawn. */
export class RungTargets {
  /** @param {RungPicture} picture */
  constructor(picture) {
    this.picture = picture;
    this.group = svg("g");
    picture.element.append(this.group);
    /** @type {Map<Element, Target>} */
    this.targets = new Map();
  }

  /** @param {Drawing} drawing */
  show(drawing) {
    const shapes = [...wiringShapes(drawing), ...drawing.areas.flatMap(operandShapes)];
    const key = shapes.map(({ style, label, help, range }) => [style, label, help, range.path]);
    render(this.group, key, () => shapes.map(shapeElement));
    this.targets.clear();
    drawing.areas.forEach((area, i) => {
      const element = this.picture.areas.children[i];
      element.id ||= `target-${++shapesMade}`;
      this.targets.set(element, { range: { path: area.path, length: 1 }, area });
    });
    shapes.forEach((shape, i) => {
      setBox(this.group.children[i], shape.box);
      this.targets.set(this.group.children[i], shape);
    });
  }

  /**
   * Returns the shape that an event happened on, and what it stands for.
   * @param {Event} event
   */
  hit(event) {
    const element = event
      .composedPath()
      .find((each) => each instanceof Element && this.targets.has(each));
    const target = element instanceof Element && this.targets.get(element);
    return target ? { ...target, element } : undefined;
  }

  /**
   * Marks the selected shapes, and returns the most exact of them.
   * @param {Selection | undefined} selection Undefined unless it is in this rung.
   */
  mark(selection) {
    const range = selection?.range;
    const isChosen = (/** @type {Target} */ target) => {
      if (!range || target.opens) {
        return false;
      }
      const isSame = String(target.range.path) === String(range.path);
      if (target.range.length === 0) {
        return isSame && range.length === 0;
      }
      return target.operand === undefined
        ? covers(range, target.range.path)
        : isSame && target.operand === selection.operand;
    };
    const chosen = [...this.targets].filter(([element, target]) =>
      element.classList.toggle("chosen", isChosen(target)),
    );
    return chosen.at(-1)?.[0];
  }
}
