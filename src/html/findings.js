// The list of findings, and the one that is open.
import { brief, data, nameFrom } from "./data.js";
import { button, byId, fillList, inputById, make, markCurrent } from "./dom.js";
import { markPath, showDialog, showNode } from "./tree.js";

/** @typedef {import("./data.js").Finding} FindingData */

const SEVERITIES = ["error", "warning", "note"];

/** @param {FindingData} finding @returns {HTMLElement} */
function heading(finding) {
  return make("b", finding.severity, `${finding.severity}: ${finding.code}`);
}

/** @param {string} title @param {(Node | string)[]} items @returns {HTMLElement[]} */
function numbered(title, items) {
  return items.length ? [make("h3", "", title), make("ol", "", ...items.map((item) => make("li", "", item)))] : [];
}

/** @param {FindingData} finding @returns {void} */
function openFinding(finding) {
  const stops = finding.path.map((id) => {
    const name = make("code", "quiet", `${nameFrom(id, finding.dialog)} `);
    return button(() => showNode(id), name, brief(data.nodes[id].text));
  });
  byId("finding").hidden = false;
  byId("finding").replaceChildren(
    make("div", "bar", make("h2", "", heading(finding)), button(closeFinding, "Close")),
    make("p", "quiet", finding.place),
    make("p", "", finding.message),
    ...finding.details.map(([title, text]) => make("p", "", make("b", "", `${title}: `), text)),
    ...numbered("How to get there", finding.steps),
    ...numbered("The path, marked ● in the tree", stops),
  );
  markPath(finding.path);
  if (finding.node !== null) showNode(finding.node);
  else if (finding.dialog !== null) showDialog(finding.dialog);
}

/** @returns {void} */
export function closeFinding() {
  if (byId("finding").hidden) return;
  byId("finding").hidden = true;
  /** @type {HTMLElement | null} */ (byId("findings").querySelector("[aria-current]"))?.focus();
  markCurrent(byId("findings"), null);
  markPath([]);
}

/** @param {number} dialog The one that is shown. @returns {void} */
export function listFindings(dialog) {
  const [withNotes, onlyHere] = [inputById("notes").checked, inputById("only-here").checked];
  const shown = data.findings.filter((it) => (withNotes || it.severity !== "note") && (!onlyHere || it.dialog === dialog));
  shown.sort((a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity));
  byId("findings-title").textContent = `Findings (${shown.length})`;
  fillList(byId("findings"), shown, (finding) => {
    const open = () => {
      openFinding(finding);
      markCurrent(byId("findings"), element);
    };
    const element = button(open, heading(finding), " ", make("span", "quiet", finding.place), make("div", "", finding.message));
    return element;
  });
}
