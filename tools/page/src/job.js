// Shows how far a long job has come, with a button that cancels it.
import { button, html, setText } from "./dom.js";

/** @import {Job} from "./types.js" */

/**
 * Returns a job, and the element that shows it. The bar has no value until `show` gives it one.
 * @param {string} label Such as "Running the tests…".
 * @returns {Job & {element: HTMLElement, cancel: () => void}}
 */
export function newJob(label) {
  const controller = new AbortController();
  const cancel = () => controller.abort();
  const bar = html("progress", { "aria-label": label });
  const detail = html("span", { class: "muted" });
  return {
    element: html("div", { class: "job" }, label, bar, detail, button("Cancel", cancel)),
    signal: controller.signal,
    cancel,
    show(fraction, text) {
      bar.value = fraction;
      setText(detail, text);
    },
  };
}

/**
 * Starts the work and returns its result, but rejects as soon as the signal is aborted.
 * @template T
 * @param {AbortSignal} signal
 * @param {() => Promise<T>} work
 * @returns {Promise<T>}
 */
export function unlessCancelled(signal, work) {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    signal.addEventListener("abort", () => reject(signal.reason));
    work().then(resolve, reject);
  });
}
