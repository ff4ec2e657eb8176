// The worker that holds one engine. The build puts Emscripten's script, which defines createEngine,
// before this one. tools/hosts/browser/exports.cpp describes the functions that are called here.

/**
 * @typedef {object} Engine
 * @property {Uint8Array} HEAPU8
 * @property {(address: number) => string} UTF8ToString
 * @property {(bytes: number) => number} _rungtime_make_room
 * @property {(routeBytes: number) => number} _rungtime_answer
 * @property {() => void} _rungtime_keep_time
 */

const TICK_MS = 11; // Just over the engine's own 10 ms, so that it passes over none.

/** @type {(module: WebAssembly.Module) => void} */
let takeModule;
/** @type {Promise<Engine>} */
const starting = new Promise((resolve) => (takeModule = resolve)).then((module) =>
  Reflect.get(
    self,
    "createEngine",
  )({
    /** @type {(imports: WebAssembly.Imports, done: Function) => void} */
    instantiateWasm(imports, done) {
      WebAssembly.instantiate(module, imports).then((made) => done(made, module), report);
    },
    /** @type {(done: number, total: number) => void} */
    onProgress: (done, total) => postMessage({ progress: { done, total } }),
  }),
);

/**
 * Tells the page that the engine has failed, as when memory runs out. It cannot be used again.
 * @param {unknown} error
 */
function report(error) {
  postMessage({ failure: String(error) });
  close();
}

/**
 * @param {Engine} engine
 * @param {string} route
 * @param {string} body
 */
function answer(engine, route, body) {
  const [first, second] = [route, body].map((text) => new TextEncoder().encode(text));
  const at = engine._rungtime_make_room(first.length + second.length);
  engine.HEAPU8.set(first, at);
  engine.HEAPU8.set(second, at + first.length);
  return engine.UTF8ToString(engine._rungtime_answer(first.length));
}

addEventListener("message", ({ data }) => {
  if (data.module) {
    takeModule(data.module);
  } else {
    starting
      .then((engine) => postMessage({ answer: answer(engine, data.route, data.body) }))
      .catch(report);
  }
});

setInterval(() => starting.then((engine) => engine._rungtime_keep_time()).catch(report), TICK_MS);

export {};
