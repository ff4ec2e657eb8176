// The types of the requests and answers in server.js, and the interfaces that a view and a
// machine's drawing implement. This file holds no code. All times are milliseconds since the run
// began.

/**
 * One shape or piece of text in a rung's drawing, placed on a grid of character cells. `kind` is an
 * index into MARK_KINDS in drawing.js. `current` marks the instruction that a step will run next.
 * @typedef {[kind: number, x: number, y: number, width: number, height: number, powered: boolean,
 *   current: boolean, text: string]} Mark
 */

/**
 * One operand or status bit in a drawing.
 * @typedef {object} OperandArea
 * @property {number[]} box x, y, width and height, in character cells.
 * @property {"tag" | "preset" | "literal" | "expression" | "word" | "blank"} kind
 * @property {number} index Among the instruction's operands. -1 if the rung does not list it.
 * @property {string} text
 * @property {{text: string, name: string, description: string, alias_for: string}[]} tags The tag
 *   that it stands for, if any, and then those inside it. `name` is the full name, or "".
 * @property {string} opens The id of the routine that it makes the instruction call, or "".
 */

/**
 * A rung's structure: instructions and branches in series.
 * @typedef {{name: string, operands: string[]} | {legs: Series[]}} RungElement
 * @typedef {RungElement[]} Series
 */

/**
 * The clickable area of one instruction, or of a line of Structured Text.
 * @typedef {object} Area
 * @property {number[]} box x, y, width and height, in character cells.
 * @property {number} begin Where the instruction starts in the rung's text.
 * @property {string} call The instruction's text, such as "XIC(Start)".
 * @property {string} operand Its first operand, or "".
 * @property {number[]} path Its index in the rung, and then, inside a branch, that of the leg and
 *   its index there, and so on.
 * @property {OperandArea[]} operands
 */

/**
 * A rung's drawing, with its source.
 * @typedef {object} Drawing
 * @property {number} height In character cells.
 * @property {Mark[]} marks
 * @property {Area[]} areas
 * @property {{box: number[], path: number[]}[]} gaps The wires, each with the path that an element
 *   would have there.
 * @property {{box: number[], path: number[]}[]} branches
 * @property {Series | null} series Null for Structured Text, and for a rung that does not parse.
 * @property {string} text
 * @property {string} comment
 */

/**
 * A rung, or a line of Structured Text. `index` counts from 0 in its routine, and `number` is what
 * the user sees. `edited` means that the running program does not have this version of it.
 * @typedef {Drawing & {index: number, number: number, edited: boolean}} Rung
 */

/**
 * A routine's id, and a rung's number in it. Either is absent if it is not known. In an Add-On
 * Instruction, `instance` is the full name of the tag whose values are meant.
 * @typedef {{routine?: string, rung?: number | null, instance?: string}} Place
 */

/**
 * A diagnostic from the compiler, a fault, or a failed message. For a diagnostic, `culprit` is the
 * source text at fault and `before` is the text that precedes it. For a fault, `time` is when it
 * first happened and `count` is how often.
 * @typedef {Place & {severity: string, message: string, code?: string, hint?: string,
 *   before?: string, culprit?: string, time?: number, count?: number}} Problem
 */

/**
 * @typedef {object} Routine
 * @property {string} id "Program/Routine", or "AddOn/Routine".
 * @property {string} name
 * @property {string} description
 * @property {number} rungs How many rungs, or lines of Structured Text, it has.
 * @property {number} first The number of the first of them.
 * @property {string} language "ladder", "text" or "other".
 */

/**
 * A task and its programs; `note` is "continuous", "event" or the period. The programs in no task,
 * and the Add-On Instructions, each form a group whose note is "". Main routines come first.
 * @typedef {{name: string, note: string, programs: {name: string, routines: Routine[]}[]}} Group
 */

/**
 * An instruction that the editor offers. An operand's `type` is the likeliest type for a tag there,
 * or "" if the operand is not a tag. It may instead be one of some `choices`, or a `routine`.
 * @typedef {{name: string, family: string, help: string,
 *   operands: {name: string, type: string, choices: string[], routine: boolean}[]}} Instruction
 */

/**
 * The outline of the project as it has been edited.
 * @typedef {object} Project
 * @property {number} revision Rises with each change.
 * @property {string} name
 * @property {string} file The file's name, without its folder.
 * @property {boolean} built_in The project is built into rungtime, as the demo is.
 * @property {boolean} in_memory It has no file on disk.
 * @property {number} left_out How many of its parts cannot run.
 * @property {boolean} applied This version is the one that runs.
 * @property {boolean} saved This version is the one in the file.
 * @property {boolean} can_undo
 * @property {boolean} can_redo
 * @property {Group[]} tree
 * @property {import("./project/types.js").Organizer} organizer
 * @property {string} lesson The text of lesson.md, or "".
 * @property {{tag: string, description: string}[]} controls Tags whose descriptions start with "[".
 * @property {Instruction[]} instructions
 * @property {Problem[]} problems
 * @property {boolean} displaced --reload has replaced the applied edits with a changed file.
 * @property {string} digest A hash of this version's bytes.
 */

/**
 * An edit of the project. docs/web.md lists the actions and their members.
 * @typedef {{action: string} & Record<string, unknown>} Edit
 */

/**
 * Asks for the members or elements of `parent`, or else for the tags with `search` in their name
 * or, unless `names_only` is set, their description. `skip` leaves out that many rows at the start.
 * With a `routine`, only the tags that it can use are listed, under the names that it uses.
 * @typedef {{search?: string, names_only?: boolean, parent?: string, skip?: number,
 *   routine?: string}} TagQuery
 */

/**
 * A tag, member, element or bit. `opens` means that it has members or elements to list, and `bits`
 * that it has bits. `comment` is the description that a drawing would show, and `alias_for` its name
 * in the base tag. Only a whole tag has the optional properties: `short` is its name without
 * "Program:Name.", and the others are as the file gives them.
 * @typedef {{name: string, type: string, opens: boolean, bits: boolean, comment: string,
 *   alias_for: string, radix: string, short?: string, program?: string, description?: string,
 *   declared?: string, declared_alias?: string, constant?: boolean, dimensions?: string,
 *   editable?: boolean}} TagRow
 */

/** @typedef {{file: string, name: string, passed: boolean, report: string}} TestResult */

/**
 * Two registers of a Modbus message, decoded as a float.
 * @typedef {object} Float
 * @property {number} pair Which pair of the message's registers this is, from 0.
 * @property {number} pairs How many pairs the message has.
 * @property {number[]} words The two registers.
 * @property {boolean} writes The message writes the registers to the device.
 * @property {number} address The Modbus address of the message's first register.
 * @property {string} buffer The name of the INT array that holds the registers.
 * @property {number} offset The index in that array of the message's first register.
 * @property {{order: string, value: string, tags: string[]}[]} orders The value in each of the four
 *   byte orders, with the REAL tags that hold that value.
 */

/**
 * The latest request and reply of one MESSAGE tag, summarised in `asked` and `answer`. Only the
 * message that the StateRequest names has `request`, `reply` and `float`. Each field of a frame is
 * [bytes, name, value].
 * @typedef {{name: string, path: string, count: number, error: string, asked: string,
 *   answer: string, registers: number, request?: string[][], reply?: string[][],
 *   float?: Float | null}} Exchange
 */

/**
 * A simulated device, with the values that a script reads as NAME::value.
 * @typedef {{name: string, kind: string, state: Record<string, number>}} Device
 */

/**
 * A snapshot of the run.
 * @typedef {object} State
 * @property {number} run A random id, which changes when rungtime is started again.
 * @property {number} revision The project's current revision.
 * @property {number} time
 * @property {number} scans
 * @property {boolean} virtual The clock is virtual.
 * @property {boolean} running The run is neither paused nor halted.
 * @property {number} speed Of the virtual clock, as a multiple of real time.
 * @property {boolean} halted A major fault has stopped the controller. It is first in `faults`.
 * @property {Place} next The rung that runs next, if the run is paused within a scan.
 * @property {Record<string, {text: string, type: string, forced: boolean} | null>} values The
 *   requested values. One is null if the running program has no such tag.
 * @property {string[]} forces The names of the forced tags.
 * @property {Problem[]} faults
 * @property {Exchange[]} exchanges
 * @property {Rung[]} rungs
 * @property {string} [instance] In an Add-On Instruction, the one whose values the rungs show.
 * @property {number} [calls] How many calls name that instance.
 * @property {string[]} instances All that logic calls that instruction with.
 * @property {Device[]} devices
 * @property {[serial: number, tag: string, time: number, value: number | null][]} trend
 */

/**
 * What a snapshot is to include.
 * @typedef {object} StateRequest
 * @property {string[]} values The tags to read.
 * @property {string} [routine] The id of the routine whose rungs are to be drawn.
 * @property {string} [instance] In an Add-On Instruction, the tag whose values they are to show.
 * @property {number} [first] The index of the first rung to draw.
 * @property {number} [count] How many rungs to draw.
 * @property {number} [width] Of the drawings, in character cells.
 * @property {string[]} [trend] The tags whose changes are to be recorded.
 * @property {number} [trend_after] The serial number of the last trend point already received.
 * @property {string} [message] Asks for all exchanges, and for the frames of this MESSAGE tag.
 * @property {number} [pair] Which pair of that message's registers to decode as a float.
 */

/**
 * A part of the page that app.js keeps up to date. page.js lists the views.
 * @typedef {object} View
 * @property {(request: StateRequest) => void} [addToRequest] Called before each poll, to add what
 *   the view needs.
 * @property {(state: State, request: StateRequest) => void} [showState] Called with a poll's answer
 *   and the request that it answers.
 * @property {(project: Project) => void} [showProject] Called when the project loads or changes.
 * @property {(online: boolean) => void} [showConnection] Called after each poll, even a failed one.
 * @property {() => void} [reset] Called on the first poll of each run.
 * @property {() => void} [closeProject] Called before another project is shown, to forget this one.
 * @property {(place: Place) => void} [showUndone] Called with the rung that Undo or Redo changed.
 * @property {(change: Edit) => Promise<void> | void} [keepEdit] Called after each edit. The next waits.
 */

/**
 * The way to one project's engine. `send` gives a route's answer, which is `{error}` for a refusal,
 * and rejects if the engine does not answer. `close` ends the engine and all that it is doing.
 * @typedef {{send: (route: string, request: object) => Promise<any>, close: () => void}} Connection
 */

/**
 * Where the engine runs.
 * @typedef {object} Host
 * @property {() => Promise<Connection | undefined>} fixedProject The one project that rungtime was
 *   started with. If there is none, the page has a start page.
 * @property {() => Connection} newWorkspace Starts an engine with no project in it.
 * @property {Promise<{url: string, files: Files}>} [folderBeside] The folder of lessons beside the
 *   site. Only the site has this member.
 */

/**
 * Files by their paths, which have forward slashes. Each file's bytes are in Base64.
 * @typedef {Record<string, string>} Files
 */

/**
 * An `open` request. `project` names one of the files, and `draft` is that one with its unsaved
 * edits, in Base64. `draft_scripts` are the scripts that have unsaved edits, with "" for a deleted
 * one. `edited` names the scripts of a lesson that the student has changed.
 * @typedef {{project: string, files: Files, draft?: string, draft_scripts?: Files,
 *   edited?: string[]}} ProjectFiles
 */

/**
 * A long job's link to the user. `show` takes how much is done, from 0 to 1 and in words.
 * @typedef {{signal: AbortSignal, show: (fraction: number, text: string) => void}} Job
 */

/**
 * A machine's drawing, which is the default export of machines/KIND.js.
 * @typedef {object} Machine
 * @property {[width: number, height: number]} size Of the SVG view box. A height of 0 means that
 *   there is no picture.
 * @property {(state: Record<string, number>) => SVGElement[]} draw Draws the device's state.
 * @property {(state: Record<string, number>) => string} describe Returns a text for screen readers.
 * @property {{label: string, mend?: string, name: string, on?: number}[]} [faults] Buttons that
 *   inject a fault. Each toggles the device's value `name`, or sets it to `on` if that is given.
 *   While the value is not 0, the button shows `mend` in place of `label`.
 * @property {string[]} [controls] Each is a control's kind in brackets, as in a tag's description,
 *   and the name of the device's value: "[slider 0 1000] knob".
 */

export {};
