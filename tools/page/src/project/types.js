// The types of what the organizer and its forms are told about a project. This file holds no code.

/**
 * `period` and `watchdog` are in milliseconds. `programs` are in the order in which they run.
 * @typedef {{name: string, description: string, kind: string, period: string, priority: string,
 *   watchdog: string, inhibited: boolean, programs: string[]}} Task
 */

/**
 * `main` and `fault` are the names of routines, or "".
 * @typedef {{name: string, description: string, main: string, fault: string,
 *   disabled: boolean}} Program
 */

/**
 * @typedef {object} Organizer
 * @property {Task[]} tasks
 * @property {Program[]} programs
 * @property {string} fault_handler The program that handles major faults, or "".
 * @property {string[]} types The project's own data types.
 * @property {string[]} other_types The predefined ones, and the Add-On Instructions.
 * @property {string[]} devices Each as a script's `device` line gives it.
 * @property {string[]} scripts The names of the project's .plctest files.
 * @property {string} project_line The line that makes a script one of those.
 */

/**
 * A tag's declaration. `value` is its starting value if that is one number or string, and `settings`
 * are those of a MESSAGE.
 * @typedef {{name: string, program: string, type: string, dimensions: string, alias_for: string,
 *   constant: boolean, description: string, value: string,
 *   settings: Record<string, string>}} TagProperties
 */

/**
 * A member of a data type. `was` is its name before an edit, or "" for a new one.
 * @typedef {{name: string, type: string, dimension: string, description: string,
 *   was: string}} Member
 */

/**
 * A problem in a text that is being edited. `line` counts from 0.
 * @typedef {import("../types.js").Problem & {line: number | null}} TextProblem
 */

export {};
