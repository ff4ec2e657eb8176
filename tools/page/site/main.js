// The entry point of the site.
import { runPage } from "../src/page.js";
import { readFolderBeside } from "./folder_beside.js";
import { newWorkspace } from "./worker_connection.js";

runPage({
  fixedProject: async () => undefined,
  newWorkspace,
  folderBeside: readFolderBeside(),
});
