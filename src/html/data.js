// The data that `data.rs` writes.

/** @typedef {"reached" | "unreachable" | "undecided"} Verdict */
/** @typedef {[node: number, condition: string]} Link */
/** @typedef {{name: string, file: string, simulated: boolean, first: number, end: number, starts: Link[]}} Dialog */
/**
 * @typedef {{name: string, dialog: number, choice?: boolean, speaker?: string, text: string, actions?: string,
 *   verdict: Verdict | null, links: Link[]}} DialogNode
 */
/**
 * @typedef {{code: string, severity: string, message: string, place: string, dialog: number | null,
 *   node: number | null, details: [title: string, text: string][], steps: string[], path: number[]}} Finding
 */

/** @type {{world: string, dialogs: Dialog[], nodes: DialogNode[], findings: Finding[]}} */
export const data = JSON.parse(document.getElementById("data")?.textContent ?? "");

/** Each has a sign, so that colour is never the only way to tell it. @type {[Verdict, string][]} */
export const VERDICTS = [["reached", "✓"], ["unreachable", "✗"], ["undecided", "?"]];

/** @param {DialogNode[]} nodes @param {Verdict} verdict @returns {number} */
export function tally(nodes, verdict) {
  return nodes.filter((node) => node.verdict === verdict).length;
}

/** @param {Dialog} dialog @returns {DialogNode[]} */
export function nodesOf(dialog) {
  return data.nodes.slice(dialog.first, dialog.end);
}

/** A node's name, with its dialog's if that is not `dialog`. @param {number} id @param {number | null} dialog @returns {string} */
export function nameFrom(id, dialog) {
  const node = data.nodes[id];
  return node.dialog === dialog ? node.name : `${data.dialogs[node.dialog].name}:${node.name}`;
}

/** @param {string} text @returns {string} */
export function brief(text) {
  return text.length > 70 ? `${[...text].slice(0, 70).join("")}…` : text;
}
