// Draws the simulated devices. The drawing for each kind is machines/KIND.js, which is loaded when
// a device of that kind first appears.
import { command } from "./app.js";
import { makeControl } from "./controls.js";
import { button, byId, html, render, setText, svg } from "./dom.js";

/** @import {Device, Machine, View} from "./types.js" */

/** @type {Map<string, Machine | undefined>} By kind; undefined while loading, or if absent. */
const drawings = new Map();
/** @type {Figure[]} */
let figures = [];

/** One device's picture, fault buttons and controls. */
class Figure {
  /**
   * @param {Device} device
   * @param {Machine} machine
   */
  constructor({ name, state }, machine) {
    this.machine = machine;
    this.state = state;
    this.picture = svg("svg", { viewBox: `0 0 ${machine.size.join(" ")}`, role: "img" });
    this.faults = (machine.faults ?? []).map((fault) =>
      button(
        fault.label,
        () =>
          command("set", `${name}::${fault.name} = ${fault.on ?? Number(!this.state[fault.name])}`),
        { class: "fault" },
      ),
    );
    this.controls = (machine.controls ?? []).flatMap((text) => {
      const value = text.slice(text.indexOf("]") + 1).trim();
      return makeControl(`${name}::${value}`, text, value) ?? [];
    });
    this.element = html(
      "figure",
      {},
      html("figcaption", {}, html("strong", {}, name), ...this.faults),
      machine.size[1] > 0 && this.picture,
      this.controls.length > 0 &&
        html("div", { class: "controls" }, ...this.controls.map(({ element }) => element)),
    );
  }

  /** @param {Device} device */
  show({ name, state }) {
    this.state = state;
    render(this.picture, state, () => this.machine.draw(state));
    this.picture.ariaLabel = `${name}: ${this.machine.describe(state)}`;
    this.controls.forEach((control) => control.show(String(state[control.name.split("::")[1]])));
    this.machine.faults?.forEach((fault, i) => {
      const active = state[fault.name] !== 0;
      this.faults[i].classList.toggle("forced", active);
      setText(this.faults[i], (active && fault.mend) || fault.label);
    });
  }
}

/**
 * Shows each device that has a drawing, in its current state.
 * @type {View}
 */
export const machinesView = {
  closeProject: () => render(byId("machines"), [], () => []),

  showState({ devices }) {
    for (const { kind } of devices.filter(
      (device) => !drawings.has(device.kind) && !["bank", "client"].includes(device.kind),
    )) {
      drawings.set(kind, undefined);
      import(`./machines/${kind}.js`).then(
        (module) => drawings.set(kind, module.default),
        () => {},
      );
    }
    const drawn = devices.filter(({ kind }) => drawings.get(kind));
    render(
      byId("machines"),
      drawn.map(({ name, kind }) => [name, kind]),
      () => {
        figures = drawn.map(
          (device) => new Figure(device, /** @type {Machine} */ (drawings.get(device.kind))),
        );
        return figures.map(({ element }) => element);
      },
    );
    drawn.forEach((device, i) => figures[i].show(device));
  },
};
