// The fragment of the page's address, which says what is shown. With a start page it has fields, as
// in #project=KEY&routine=ID&instance=TAG&rung=3. With one fixed project it starts with the
// routine's id, as in #ID&rung=3.

/** @import {Place} from "./types.js" */

const fields = (hash = location.hash) => new URLSearchParams(hash.slice(1));
const hasStartPage = () => document.body.classList.contains("with-start-page");

/** @param {string} text */
const encoded = (text) => encodeURIComponent(text).replaceAll("%2F", "/");

/** @param {string} name */
export const addressField = (name) => fields().get(name) ?? undefined;

/**
 * Returns the address of the project with this key, to be used in a link.
 * @param {string} key
 */
export const projectAddress = (key) => `#project=${encoded(key)}`;

/**
 * Returns whether the address names the same project as it did before a change.
 * @param {string} oldUrl
 */
export function staysInProject(oldUrl) {
  const before = fields(new URL(oldUrl).hash);
  const isSame = (/** @type {string} */ name) =>
    before.has(name) && before.get(name) === addressField(name);
  return !hasStartPage() || isSame("project") || isSame("share");
}

/**
 * Returns the routine, instance and rung that the address names.
 * @returns {Place}
 */
export function placeInAddress() {
  const rung = Number.parseInt(addressField("rung") ?? "");
  return {
    routine: hasStartPage() ? addressField("routine") : [...fields().keys()][0],
    instance: addressField("instance"),
    rung: rung >= 0 ? rung : undefined,
  };
}

/**
 * Names the place in the address, unless no project is named there.
 * @param {Place} place
 * @param {boolean} isNewPage Add it to the browser's history, so that Back returns from it.
 */
export function showPlaceInAddress({ routine = "", instance, rung }, isNewPage) {
  if (hasStartPage() && !addressField("project") && !addressField("share")) {
    return;
  }
  const parts = [
    hasStartPage()
      ? `${location.hash.split("&")[0]}&routine=${encoded(routine)}`
      : `#${encoded(routine)}`,
    instance && `instance=${encoded(instance)}`,
    typeof rung === "number" && `rung=${rung}`,
  ];
  const address = parts.filter(Boolean).join("&");
  if (address !== location.hash) {
    history[isNewPage ? "pushState" : "replaceState"](null, "", address);
  }
}
