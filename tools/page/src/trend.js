// The Trend tab, which plots tags against time. rungtime records every change, so even a pulse of
// one scan shows.
import { button, byId, byIdAs, html, mutedText, setText, svg, toast } from "./dom.js";
import { showTab } from "./tabs.js";

/** @import {View} from "./types.js" */
/** @typedef {[time: number, value: number]} Point */

const MAX_LANES = 8;
const MAX_POINTS = 20000;
const WIDTH = 1000;
const HEIGHT = 100;

const span = byIdAs("trend-span", HTMLSelectElement);
const input = byIdAs("trend-tag", HTMLInputElement);
const advice = mutedText(
  "Name a tag above, or click one in the ladder or the table and choose Plot.",
);
/** @type {Map<string, Lane>} */
const lanes = new Map();
let lastSerial = 0;
let lastTime = 0;

/**
 * Keeps only the lowest, highest and last of the points that fall on one pixel, so that a spike
 * survives however old it is. Each point's pixel is that of the shortest time span that shows it.
 * @param {Point[]} points
 * @param {number} now
 */
function downsample(points, now) {
  const spans = [...span.options].map(({ value }) => Number(value));
  /** @type {Map<string, Point[]>} */
  const pixels = new Map();
  for (const point of points) {
    const reach = spans.find((each) => now - point[0] <= each);
    const key = reach ? `${reach} ${Math.floor((point[0] * WIDTH) / reach)}` : "out of view";
    const [low, high] = pixels.get(key) ?? [point, point];
    pixels.set(key, [point[1] < low[1] ? point : low, point[1] > high[1] ? point : high, point]);
  }
  const kept = new Set([...pixels.values()].flat());
  return points.filter((point) => kept.has(point));
}

/** The plot of one tag. */
class Lane {
  /** @param {string} tag */
  constructor(tag) {
    /** @type {Point[]} */
    this.points = [];
    this.value = html("output", { "aria-live": "off" });
    this.range = html("span", { class: "muted" });
    this.path = svg("path");
    const remove = () => {
      lanes.delete(tag);
      this.element.remove();
      advice.hidden = lanes.size > 0;
    };
    this.element = html(
      "div",
      { class: "lane" },
      html(
        "div",
        {},
        tag,
        this.value,
        this.range,
        button("×", remove, { class: "quiet", "aria-label": `Stop plotting ${tag}` }),
      ),
      svg(
        "svg",
        {
          viewBox: `0 -10 ${WIDTH} ${HEIGHT + 20}`,
          preserveAspectRatio: "none",
          role: "img",
          "aria-label": `Trend of ${tag}`,
        },
        this.path,
      ),
    );
  }

  /** @param {number} now */
  draw(now) {
    const from = now - Number(span.value);
    const later = this.points.findIndex(([time]) => time > from);
    const shown = this.points.slice(later < 0 ? -1 : Math.max(later - 1, 0));
    const values = shown.map(([, value]) => value);
    const isBit = values.every((value) => value === 0 || value === 1);
    const [low, high] = isBit ? [0, 1] : [Math.min(...values), Math.max(...values)];
    const steps = shown.map(([time, value], i) => {
      const x = (Math.max(time - from, 0) / Number(span.value)) * WIDTH;
      const y = HEIGHT * (high > low ? (high - value) / (high - low) : 0.5);
      return i === 0 ? `M${x.toFixed(1)} ${y.toFixed(1)}` : `H${x.toFixed(1)}V${y.toFixed(1)}`;
    });
    this.path.setAttribute("d", steps.length > 0 ? `${steps.join("")}H${WIDTH}` : "");
    setText(
      this.range,
      isBit ? "" : `${Number(low.toPrecision(5))} to ${Number(high.toPrecision(5))}`,
    );
  }
}

/**
 * Adds a tag to the trend, unless it is there or the trend is full, and opens the Trend tab.
 * @param {string} tag
 */
export function plot(tag) {
  if (lanes.size === MAX_LANES) {
    toast(`The trend holds ${MAX_LANES} tags. Remove one first.`);
  } else if (tag !== "" && !lanes.has(tag)) {
    const lane = new Lane(tag);
    lanes.set(tag, lane);
    byId("lanes").append(lane.element);
    advice.hidden = true;
  }
  showTab("trend");
}

byId("lanes").append(advice);
byId("trend-form").addEventListener("submit", (event) => {
  event.preventDefault();
  plot(input.value.trim());
  input.value = "";
});

/**
 * Collects the recorded changes at each poll, and draws them while the Trend tab is open.
 * @type {View}
 */
export const trendView = {
  closeProject() {
    lanes.forEach((lane) => lane.element.remove());
    lanes.clear();
    advice.hidden = false;
  },

  reset() {
    lastSerial = 0;
    lanes.forEach((lane) => (lane.points = []));
  },

  addToRequest(request) {
    request.trend = [...lanes.keys()];
    request.trend_after = lastSerial;
    request.values.push(...lanes.keys());
  },

  showState(state) {
    // After Back, drop the points that are later than the clock.
    if (state.time < lastTime) {
      lanes.forEach((lane) => (lane.points = lane.points.filter(([time]) => time <= state.time)));
    }
    lastTime = state.time;
    for (const [serial, tag, time, value] of state.trend) {
      lastSerial = serial;
      if (value !== null) {
        lanes.get(tag)?.points.push([time, value]);
      }
    }
    for (const [tag, lane] of lanes) {
      const text = state.values[tag]?.text;
      // Start from the current value. If rungtime was already recording this tag for another
      // browser tab, it may send no point until the tag changes.
      if (lane.points.length === 0 && Number.isFinite(Number(text))) {
        lane.points.push([state.time, Number(text)]);
      }
      if (lane.points.length > MAX_POINTS) {
        lane.points = downsample(lane.points, state.time);
      }
      setText(lane.value, text ?? (tag in state.values ? "no such tag" : ""));
      if (!byId("trend").hidden) {
        lane.draw(state.time);
      }
    }
  },
};
