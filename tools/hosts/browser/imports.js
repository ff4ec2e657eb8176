// The JavaScript functions that exports.cpp calls, in the form that Emscripten's linker takes.
/* global addToLibrary, Module */
addToLibrary({
  rungtime_report_progress: (done, total) => Module.onProgress(done, total),
});
