// The requests and answers of the `find` route. docs/searching.md describes their fields.

/**
 * @typedef {{text: string} | {name: string, routine?: string, instance?: string}} Query
 *
 * @typedef {{routine: string | null, rung: number | null, line: boolean,
 *   text: [before: string, match: string, after: string]}} Row
 * @typedef {Row & {access: string, instance: string | null, remarks: string}} Use
 * @typedef {{name: string, kind: string, description: string, alias_for: string, uses: Use[],
 *   total: number, writers: number, notes: string[]}} Thing One thing that a name means.
 * @typedef {{things: Thing[], problem: string}} Uses
 *
 * @typedef {Row & {kind: string, name: string | null}} Match
 * @typedef {{matches: Match[], total: number, notes: string[], problem: string}} Matches
 */

export {};
