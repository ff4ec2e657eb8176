// Loads every part of the page, and starts it on a host: the rungtime program, or the site's worker.
import { call, pollForever, showProjectOf } from "./app.js";
import { bannerView } from "./banner.js";
import { compareViews } from "./compare/compare.js";
import { controlsView } from "./controls.js";
import { entryView } from "./editing/entry_box.js";
import { paletteView } from "./editing/palette.js";
import { editorView } from "./editor.js";
import { instancesView } from "./instances.js";
import { ladderView } from "./ladder.js";
import { lessonView } from "./lesson.js";
import { machinesView } from "./machines.js";
import { menuView } from "./menu.js";
import { modbusView } from "./modbus.js";
import { navigationView } from "./navigation.js";
import { problemsView } from "./problems.js";
import { projectViews } from "./project/project.js";
import "./routine_header.js";
import { searchViews } from "./search/search.js";
import { openText } from "./start/given_files.js";
import { setUpStartPage } from "./start/set_up.js";
import { workView } from "./start/work.js";
import { tagsView } from "./tags.js";
import { testResultsView } from "./test_results.js";
import { toolbarView } from "./toolbar.js";
import { treeView } from "./tree.js";
import { trendView } from "./trend.js";
import { watchView } from "./watch.js";
import { whyView } from "./why.js";

/** @import {Host} from "./types.js" */

/** @param {Host} host */
export function runPage(host) {
  pollForever([
    toolbarView,
    bannerView,
    lessonView,
    treeView,
    ladderView,
    navigationView,
    instancesView,
    paletteView,
    entryView,
    machinesView,
    controlsView,
    watchView,
    tagsView,
    trendView,
    modbusView,
    problemsView,
    testResultsView,
    menuView,
    whyView,
    editorView,
    ...searchViews,
    ...compareViews,
    ...projectViews,
    workView,
  ]);
  const ready = host
    .fixedProject()
    .then((connection) => (connection ? showProjectOf(connection) : setUpStartPage(host)));

  // For programs that drive the page. docs/site.md describes it.
  const rungtime = {
    /** @type {typeof openText} */
    open: (name, text, others) => ready.then(() => openText(name, text, others)),
    /** @type {(route: string, request?: object) => Promise<any>} */
    call: (route, request = {}) => ready.then(() => call(route, request)),
  };
  Object.assign(window, { rungtime });
}
