// A rung as a tree, and the changes that the editor makes to one. A change alters the tree that it
// is given, and returns what is to be selected afterwards.

/** @import {Instruction, RungElement, Series} from "../types.js" */

/**
 * Neighbouring elements of one series. `path` leads to the first, as in a drawing's areas. With a
 * length of 0, it is the wire at that place.
 * @typedef {{path: number[], length: number}} Range
 */

/**
 * Returns the elements as rung text, with no semicolon.
 * @param {Series} series
 * @returns {string}
 */
export const textOf = (series) =>
  series
    .map((each) =>
      "legs" in each
        ? `[${each.legs.map(textOf).join(",")}]`
        : `${each.name}(${each.operands.join(",")})`,
    )
    .join("");

/**
 * Returns whether the rung is empty, or has only the NOP that stands in for logic.
 * @param {Series} rung
 */
export const isPlaceholder = (rung) => /^(NOP\(\))?$/i.test(textOf(rung));

/**
 * Returns a new instruction. Each operand is `?`, except those that have a usual value.
 * @param {Instruction} instruction
 */
export function newElement({ name, operands }) {
  /** @type {Record<string, string>} */
  const usual = { Accum: "0", "Input Count": "0" };
  return { name, operands: operands.map((each) => usual[each.name] ?? "?") };
}

/** @param {number[]} path */
const indexIn = (path) => path[path.length - 1];

/**
 * @param {number[]} path
 * @param {number} index
 */
const sibling = (path, index) => [...path.slice(0, -1), index];

/**
 * Returns the series that a path ends in. Throws if the rung has no such place.
 * @param {Series} rung
 * @param {number[]} path
 */
function seriesAt(rung, path) {
  let series = rung;
  for (let i = 0; i + 1 < path.length; i += 2) {
    const element = series[path[i]];
    series = (element && "legs" in element && element.legs[path[i + 1]]) || lostPlace();
  }
  return indexIn(path) <= series.length ? series : lostPlace();
}

/** @returns {never} */
function lostPlace() {
  throw new Error("the rung has changed meanwhile; select the place again");
}

/**
 * @param {Series} rung
 * @param {Range} range
 */
export const elementsIn = (rung, { path, length }) =>
  seriesAt(rung, path).slice(indexIn(path), indexIn(path) + length);

/**
 * Returns the wire just after a range.
 * @param {Range} range
 * @returns {Range}
 */
export const gapAfter = ({ path, length }) => ({
  path: sibling(path, indexIn(path) + length),
  length: 0,
});

/**
 * Returns whether a path leads to one of the range's elements, or into one.
 * @param {Range} range
 * @param {number[]} path
 */
export function covers(range, path) {
  const depth = range.path.length - 1;
  const offset = path[depth] - range.path[depth];
  const sameSeries = range.path.slice(0, depth).every((step, i) => step === path[i]);
  return sameSeries && offset >= 0 && offset < range.length;
}

/**
 * Returns the shortest range that has the elements at both paths. If they are in different legs, it
 * has their whole branch.
 * @param {number[]} a
 * @param {number[]} b
 * @returns {Range}
 */
export function rangeBetween(a, b) {
  let depth = 0;
  const goOnTogether = () => a[depth] === b[depth] && a[depth + 1] === b[depth + 1];
  while (depth + 1 < Math.min(a.length, b.length) && goOnTogether()) {
    depth += 2;
  }
  const path = [...a.slice(0, depth), Math.min(a[depth], b[depth])];
  return { path, length: Math.abs(a[depth] - b[depth]) + 1 };
}

/**
 * Returns the range with one more element at its left or right. At the end of a leg, it returns the
 * leg's branch.
 * @param {Series} rung
 * @param {Range} range
 * @param {number} step -1 or 1.
 * @returns {Range}
 */
export function widened(rung, range, step) {
  const { path, length } = range;
  const next = step < 0 ? indexIn(path) - 1 : indexIn(path) + length;
  if (next >= 0 && next < seriesAt(rung, path).length) {
    return { path: sibling(path, Math.min(next, indexIn(path))), length: length + 1 };
  }
  return path.length > 1 ? { path: path.slice(0, -2), length: 1 } : range;
}

/**
 * Returns every wire and element in the order of the rung's text. A branch follows its legs.
 * @param {Series} series
 * @param {number[]} [prefix] The path to the series, without an index in it.
 * @returns {Range[]}
 */
export function placesIn(series, prefix = []) {
  return [
    { path: [...prefix, 0], length: 0 },
    ...series.flatMap((element, i) => [
      ...("legs" in element ? element.legs : []).flatMap((leg, n) =>
        placesIn(leg, [...prefix, i, n]),
      ),
      { path: [...prefix, i], length: 1 },
      { path: [...prefix, i + 1], length: 0 },
    ]),
  ];
}

/**
 * Returns the range, unless the rung has no such place any more, as after Undo.
 * @param {Series} rung
 * @param {Range | undefined} range
 */
export function ifStillThere(rung, range) {
  const end = range && String(gapAfter(range).path);
  return placesIn(rung).some(({ path }) => String(path) === end) ? range : undefined;
}

/**
 * Returns where elements that stand side by side in the rung are now.
 * @param {Series} rung
 * @param {Series} elements
 * @returns {Range}
 */
function rangeOf(rung, elements) {
  const first = placesIn(rung).find((each) => elementsIn(rung, each)[0] === elements[0]);
  return { path: first?.path ?? [0], length: elements.length };
}

/**
 * Puts elements in place of a range. In a rung that has only a NOP, they replace that.
 * @param {Series} rung
 * @param {Range} range
 * @param {Series} elements
 * @returns {Range}
 */
export function replace(rung, range, elements) {
  const { path, length } = isPlaceholder(rung) ? { path: [0], length: rung.length } : range;
  seriesAt(rung, path).splice(indexIn(path), length, ...elements);
  return { path, length: elements.length };
}

/**
 * Returns the legs of the branch that a range fills one whole leg of, and that leg's index.
 * @param {Series} rung
 * @param {Range} range
 */
function wholeLeg(rung, { path, length }) {
  const isWhole = path.length > 1 && length === seriesAt(rung, path).length;
  const [branch] = isWhole ? elementsIn(rung, { path: path.slice(0, -2), length: 1 }) : [];
  return branch && "legs" in branch ? { legs: branch.legs, index: path[path.length - 2] } : null;
}

/**
 * Removes the range's elements. If it is an empty leg, removes that leg, and then a branch that has
 * only one left.
 * @param {Series} rung
 * @param {Range} range
 * @returns {Range}
 */
export function remove(rung, range) {
  const leg = range.length === 0 && wholeLeg(rung, range);
  if (!leg) {
    return replace(rung, range, []);
  }
  const branch = { path: range.path.slice(0, -2), length: 1 };
  leg.legs.splice(leg.index, 1);
  return leg.legs.length > 1 ? branch : replace(rung, branch, leg.legs.flat());
}

/**
 * Puts a branch round the range. A whole leg, or a branch, gets another leg below it instead.
 * Returns the new, empty leg.
 * @param {Series} rung
 * @param {Range} range
 * @returns {Range}
 */
export function branchRound(rung, range) {
  const elements = isPlaceholder(rung) ? [] : elementsIn(rung, range);
  const leg = wholeLeg(rung, range);
  if (leg) {
    leg.legs.splice(leg.index + 1, 0, []);
    return { path: [...range.path.slice(0, -2), leg.index + 1, 0], length: 0 };
  }
  if (elements.length === 1 && "legs" in elements[0]) {
    return { path: [...range.path, elements[0].legs.push([]) - 1, 0], length: 0 };
  }
  const { path } = replace(rung, range, [{ legs: [elements, []] }]);
  return { path: [...path, elements.length > 0 ? 1 : 0, 0], length: 0 };
}

/**
 * Moves a range to a wire of the same rung, or of another. A wire inside the range changes nothing.
 * @param {Series} from
 * @param {Range} range
 * @param {Series} to
 * @param {number[]} gap
 * @returns {Range} Its place in `to`.
 */
export function move(from, range, to, gap) {
  if (from === to && covers(range, gap)) {
    return range;
  }
  const source = seriesAt(from, range.path);
  const elements = elementsIn(from, range);
  const copies = structuredClone(elements);
  replace(to, { path: gap, length: 0 }, copies);
  if (source.includes(elements[0])) {
    source.splice(source.indexOf(elements[0]), elements.length);
  }
  return rangeOf(to, copies);
}

/**
 * Returns the next wire to the left or right to which the range could be moved, if there is one.
 * @param {Series} rung
 * @param {Range} range
 * @param {number} step -1 or 1.
 */
export function nextGap(rung, range, step) {
  const gaps = placesIn(rung).filter((each) => each.length === 0);
  const edge = String(step < 0 ? range.path : gapAfter(range).path);
  return gaps[gaps.findIndex((each) => String(each.path) === edge) + step]?.path;
}

/**
 * Returns the instruction at a path. Throws if there is none.
 * @param {Series} rung
 * @param {number[]} path
 * @returns {Extract<RungElement, {name: string}>}
 */
export function instructionAt(rung, path) {
  const [element] = elementsIn(rung, { path, length: 1 });
  return element && "name" in element ? element : lostPlace();
}
