// The search views.

/** @type {import("../types.js").View[]} */
export const searchViews = [];

/** @type {(name: string, routine?: string) => void} Shows the cross reference of a name. */
export const showUses = () => {};
