// The fragment of the page's address, which says what is shown. With one fixed project it is only
// the routine's id. With a start page it has fields, as in #project=KEY&routine=ID.

const fields = () => new URLSearchParams(location.hash.slice(1));
const hasFields = () => document.body.classList.contains("with-start-page");

/** @param {string} name */
export const addressField = (name) => fields().get(name) ?? undefined;

/**
 * Returns the address of the project with this key, to be used in a link.
 * @param {string} key
 */
export const projectAddress = (key) => `#project=${encodeURIComponent(key).replaceAll("%2F", "/")}`;

/** Returns the id of the routine that the address names, if any. */
export const routineInAddress = () =>
  hasFields() ? addressField("routine") : [...fields().keys()][0];

/**
 * Names the routine in the address, unless no project is named there.
 * @param {string} id
 */
export function showRoutineInAddress(id) {
  const key = addressField("project");
  if (!hasFields()) {
    history.replaceState(null, "", `#${encodeURIComponent(id)}`);
  } else if (key) {
    history.replaceState(null, "", `${projectAddress(key)}&routine=${encodeURIComponent(id)}`);
  }
}
