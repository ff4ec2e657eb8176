// The line above the ladder: the open routine's name and description, and the button that edits
// Structured Text.
import { showError } from "./app.js";
import { currentRoutine, onRoutineOpened } from "./current_routine.js";
import { button, byId, setText } from "./dom.js";
import { openTextForm } from "./project/text_form.js";

const editText = button("Edit text", () => {
  const routine = currentRoutine();
  return routine && openTextForm(routine).catch(showError);
});
editText.hidden = true;
byId("add-rung").after(editText);

onRoutineOpened(() => {
  const routine = currentRoutine();
  const note =
    routine?.language === "other" ? "This kind of routine cannot be drawn." : routine?.description;
  setText(byId("routine-name"), routine?.id.replace("/", " / ") ?? "The project has no routine");
  setText(byId("routine-note"), note ?? "");
  byId("add-rung").hidden = routine?.language !== "ladder";
  editText.hidden = routine?.language !== "text";
});
