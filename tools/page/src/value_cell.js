// A button that shows a tag's live value and opens its menu, for the tag list and the watch list.
import { button, byIdAs, setText } from "./dom.js";
import { inRadix } from "./radix.js";

/** @import {State, StateRequest} from "./types.js" */

/**
 * @typedef {object} ListedTag
 * @property {string} name Its full name.
 * @property {string} [type]
 * @property {string} [radix] The one that the project gives it.
 */

const chosenRadix = byIdAs("radix", HTMLSelectElement);

export class ValueCell {
  /**
   * @param {ListedTag} tag
   * @param {(anchor: HTMLElement) => void} onClick
   */
  constructor(tag, onClick) {
    this.tag = tag;
    const hasPreset = tag.type === "TIMER" || tag.type === "COUNTER";
    this.shown = hasPreset ? [`${tag.name}.ACC`, `${tag.name}.PRE`] : [tag.name];
    /** @type {HTMLButtonElement} */
    this.element = button("", () => onClick(this.element), {
      class: "quiet value",
      title: `Set, force, plot or explain ${tag.name}`,
    });
  }

  /** @param {StateRequest} request */
  addToRequest(request) {
    request.values.push(...new Set([this.tag.name, ...this.shown]));
  }

  /** @param {State} state */
  show({ values }) {
    if (!(this.tag.name in values)) {
      return;
    }
    const whole = values[this.tag.name];
    const radix = chosenRadix.value || (this.tag.radix ?? "");
    const text = this.shown.map((name) => values[name] && inRadix(values[name], radix)).join(" / ");
    setText(this.element, whole ? `${text}${whole.forced ? " forced" : ""}` : "not applied");
    this.element.classList.toggle("binary", text.startsWith("2#"));
    this.element.classList.toggle("forced", whole?.forced ?? false);
  }
}
