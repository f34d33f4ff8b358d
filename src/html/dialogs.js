// The list of dialogs with their coverage, and the search.
import { VERDICTS, brief, data, nodesOf, tally } from "./data.js";
import { button, byId, count, fillList, inputById, make, markCurrent } from "./dom.js";
import { showDialog, showNode } from "./tree.js";

/** @typedef {import("./data.js").Dialog} DialogData */

/** @param {DialogData} dialog @param {number} id @param {number | null} hit @returns {HTMLElement} */
function dialogButton(dialog, id, hit) {
  const nodes = nodesOf(dialog);
  const shares = VERDICTS.map(([verdict]) => {
    const share = make("span", verdict);
    share.style.flex = String(tally(nodes, verdict));
    return share;
  });
  const element = button(
    () => (hit === null ? showDialog(id) : showNode(hit)),
    make("span", "spread", make("b", "", dialog.name), make("span", "quiet", `${tally(nodes, "reached")} / ${nodes.length}`)),
    make("span", "coverage", ...shares),
    hit === null ? "" : make("span", "quiet", `${data.nodes[hit].name} ${brief(data.nodes[hit].text)}`),
  );
  element.title = `${dialog.file}\n${VERDICTS.map(([verdict]) => `${tally(nodes, verdict)} ${verdict}`).join(", ")}`;
  element.dataset.dialog = String(id);
  return element;
}

/** Lists the dialogs that have the search's words in their name, their file or one of their nodes. @returns {void} */
export function listDialogs() {
  const words = inputById("search").value.trim().toLowerCase();
  /** @param {(string | undefined)[]} texts @returns {boolean} */
  const anyHas = (texts) => texts.some((text) => text?.toLowerCase().includes(words));
  const found = data.dialogs.flatMap((dialog, id) => {
    if (!dialog.simulated) return [];
    if (anyHas([dialog.name, dialog.file])) return [{ dialog, id, hit: /** @type {number | null} */ (null) }];
    const at = nodesOf(dialog).findIndex((it) => anyHas([it.text, it.speaker, it.actions, ...it.links.map((link) => link[1])]));
    return at < 0 ? [] : [{ dialog, id, hit: dialog.first + at }];
  });
  found.sort((a, b) => Number(a.hit !== null) - Number(b.hit !== null));
  byId("matches").textContent = `${count(found.length, "dialog")}, nodes reached / all`;
  fillList(byId("dialogs"), found, ({ dialog, id, hit }) => dialogButton(dialog, id, hit));
}

/** @param {number} id @returns {void} */
export function markDialog(id) {
  markCurrent(byId("dialogs"), byId("dialogs").querySelector(`[data-dialog="${id}"]`));
}
