// The project views.

/** @type {import("../types.js").View[]} */
export const projectViews = [];

/** @type {(tag: string, program: string) => void} Opens the form of a MSG's settings. */
export const editMessage = () => {};
