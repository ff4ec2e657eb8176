// The compare views.

/** @type {import("../types.js").View[]} */
export const compareViews = [];
