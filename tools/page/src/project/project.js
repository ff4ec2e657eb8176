// What the rest of the page uses of the editing of a whole project.
import { testFilesView } from "./test_files.js";

export { editMessage } from "./message_form.js";

/** @type {import("../types.js").View[]} */
export const projectViews = [testFilesView];
