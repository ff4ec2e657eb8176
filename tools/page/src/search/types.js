// The requests and answers of the `find` route. docs/searching.md describes their fields.

/**
 * @typedef {{text: string} | {name: string, routine?: string, instance?: string}} Query
 *
 * @typedef {{routine: string | null, rung: number | null, line: boolean}} Row
 * @typedef {Row & {instruction: string, operand: string, access: string, text: string,
 *   instance: string | null, remarks: string}} Use
 * @typedef {{name: string, kind: string, description: string, alias_for: string, uses: Use[],
 *   total: number, writers: number, notes: string[]}} Thing One thing that a name means.
 * @typedef {{things: Thing[], problem: string}} Uses
 *
 * @typedef {Row & {kind: string, name: string | null,
 *   text: [before: string, match: string, after: string]}} Match
 * @typedef {{matches: Match[], total: number, notes: string[], problem: string}} Matches
 */

export {};
