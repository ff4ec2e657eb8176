// Runs the engine in workers, one for each workspace. The build puts the worker's script and the
// compressed WebAssembly into the page, since a page from disk cannot load other files.
import { byId } from "../src/dom.js";
import { toBytes } from "../src/start/files.js";

/** @import {Connection} from "../src/types.js" */
/** @typedef {{done: number, total: number}} Progress */

const script = URL.createObjectURL(
  new Blob([byId("worker").textContent ?? ""], { type: "text/javascript" }),
);

async function compileEngine() {
  if (!window.WebAssembly || !window.DecompressionStream) {
    throw new Error("this browser is too old for rungtime, or has WebAssembly turned off");
  }
  const packed = new Blob([toBytes(byId("engine").textContent ?? "")]).stream();
  const bytes = await new Response(
    packed.pipeThrough(new DecompressionStream("gzip")),
  ).arrayBuffer();
  return WebAssembly.compile(bytes);
}
const engine = compileEngine();

/**
 * Starts a worker, which answers its requests in their order.
 * @param {(progress: Progress) => void} [onProgress]
 * @returns {Connection}
 */
function startWorker(onProgress) {
  const worker = new Worker(script);
  /** @type {{resolve: (answer: any) => void, reject: (error: Error) => void}[]} */
  const waiting = [];
  /** @type {Error | undefined} */
  let ended;
  /** @param {string} reason */
  const end = (reason) => {
    const error = (ended ??= new Error(reason));
    worker.terminate();
    waiting.splice(0).forEach(({ reject }) => reject(error));
  };
  worker.onmessage = ({ data }) => {
    if (data.failure) {
      end(`the engine has stopped: ${data.failure}`);
    } else if (data.progress) {
      onProgress?.(data.progress);
    } else {
      waiting.shift()?.resolve(JSON.parse(data.answer));
    }
  };
  worker.onerror = (event) => end(`the engine did not start: ${event.message}`);
  engine.then((module) => worker.postMessage({ module })).catch((error) => end(error.message));
  return {
    send: (route, request) =>
      new Promise((resolve, reject) => {
        if (ended) {
          throw ended;
        }
        worker.postMessage({ route: String(route), body: JSON.stringify(request) });
        waiting.push({ resolve, reject });
      }),
    close: () => end("the engine was closed"),
  };
}

/**
 * Starts a workspace. A worker has one thread, so the tests run on a copy of the project in a second
 * worker. The run then goes on meanwhile, and the tests can be cancelled by ending that worker.
 * @returns {Connection}
 */
export function newWorkspace() {
  const main = startWorker();
  /** @type {Connection | undefined} */
  let tester;
  /** @type {Progress} */
  let progress = { done: 0, total: 0 };

  /** @param {object} request */
  async function test(request) {
    if (tester) {
      return { error: "the tests are running already" };
    }
    progress = { done: 0, total: 0 };
    tester = startWorker((latest) => (progress = latest));
    try {
      const files = await main.send("files", {});
      const opened = files.error ? files : await tester.send("open", files);
      return opened.error ? opened : await tester.send("test", request);
    } finally {
      tester.close();
      tester = undefined;
    }
  }

  return {
    async send(route, request) {
      if (route === "progress") {
        if (Reflect.get(request, "cancel")) {
          tester?.close();
        }
        return progress;
      }
      return route === "test" ? test(request) : main.send(route, request);
    },
    close() {
      main.close();
      tester?.close();
    },
  };
}
