// The top of the Tests tab: the project's test files, and the buttons that add tests.
import { NEEDS_VIRTUAL, app, command, showError } from "../app.js";
import { button, byId, html, mutedText, render, toast } from "../dom.js";
import { editAndTell, openForm, organizer, suggestionList, textField } from "./dialog.js";
import { asScriptName, openScriptForm } from "./text_form.js";

/** @import {View} from "../types.js" */

const files = html("p", { id: "test-files" });

/** Opens the dialog that turns what has been done in the run into a test. */
function saveAsTest() {
  if (!app.state?.virtual) {
    return toast(NEEDS_VIRTUAL);
  }
  const startOver = async () => {
    await command("start over");
    toast("The run has started over. Do what the test should do, and then save it.");
  };
  return openForm({
    title: "Save as a test",
    rows: [
      mutedText(
        "The test repeats what you have set, forced and pressed since the last Apply, at the same " +
          "times, and expects the values that followed.",
      ),
      textField("Test name", "name", "", { required: true }),
      textField("File", "file", "recorded.plctest", { required: true, list: "script-names" }),
      suggestionList("script-names", organizer().scripts),
    ],
    keepLabel: "Keep test",
    actions: { "Start the run over": startOver },
    keep({ name, file }) {
      const script = asScriptName(file);
      const onDisk = app.project?.in_memory ? "" : " Save writes that file.";
      return editAndTell(
        { action: "record test", name, script },
        `Added the test to ${script}.${onDisk}`,
      );
    },
  });
}

byId("tests").prepend(
  html(
    "div",
    { class: "bar" },
    button("Save as a test…", saveAsTest, { title: "Turn what you have just done into a test" }),
    button("New test file…", () => openScriptForm().catch(showError)),
  ),
  files,
);

/**
 * Lists the test files. A click on one edits it.
 * @type {View}
 */
export const testFilesView = {
  showProject() {
    const { scripts } = organizer();
    render(files, scripts, () =>
      scripts.map((name) =>
        button(name, () => openScriptForm(name).catch(showError), {
          class: "link",
          title: `Edit ${name}`,
        }),
      ),
    );
  },
};
