// One dialog as a folding tree. Each node stands once, under the shortest way to it, and other links jump there.
import { VERDICTS, brief, data, nameFrom } from "./data.js";
import { byId, make } from "./dom.js";

/**
 * @typedef {{node: number | null, label: string, condition: string, isJump: boolean, parent: Branch | null,
 *   children: Branch[], indent: number, level: number, isOpen: boolean}} Branch
 */

/** A dialog of up to so many nodes opens unfolded. */
const SMALL_DIALOG = 80;

const tree = {
  dialog: -1,
  /** @type {Branch[]} */ branches: [],
  /** @type {Map<number, Branch>} */ homes: new Map(),
  /** @type {Map<Branch, HTMLElement>} */ rows: new Map(),
  /** @type {Branch | null} */ selected: null,
  /** For each node of the marked path, its first position from 1. @type {Map<number, number>} */
  path: new Map(),
  /** @type {(dialog: number) => void} */ onDialog: () => {},
};

/** @param {Branch | null} parent @param {number | null} node @param {string} condition @returns {Branch} */
function sprout(parent, node, condition) {
  const isJump = node !== null && (tree.homes.has(node) || data.nodes[node].dialog !== tree.dialog);
  const level = parent ? parent.level + 1 : 0;
  /** @type {Branch} */
  const branch = { node, label: "", condition, isJump, parent, children: [], indent: 0, level, isOpen: !parent };
  if (node !== null && !isJump) tree.homes.set(node, branch);
  parent?.children.push(branch);
  tree.branches.push(branch);
  return branch;
}

/** Adds all that follows some branches, breadth first. @param {Branch[]} queue @returns {void} */
function grow(queue) {
  for (const branch of queue) {
    const { parent, node } = branch;
    // A run without a fork stays at one indent, so that long talks do not drift off the page.
    branch.indent = parent ? parent.indent + Number(parent.children.length > 1 || !parent.parent || (parent.parent.children.length > 1)) : 0;
    if (node === null || branch.isJump) continue;
    for (const [next, condition] of data.nodes[node].links) queue.push(sprout(branch, next, condition));
  }
}

/** @param {number} id @returns {void} */
function plant(id) {
  const dialog = data.dialogs[id];
  Object.assign(tree, { dialog: id, branches: [], homes: new Map() });
  /** @param {string} label @returns {Branch} */
  const group = (label) => Object.assign(sprout(null, null, ""), { label });
  const start = group(dialog.starts.length ? "Start of a talk" : "No talk starts here");
  grow(dialog.starts.map(([node, condition]) => sprout(start, node, condition)));

  const ids = Array.from({ length: dialog.end - dialog.first }, (_, at) => dialog.first + at);
  const linked = new Set(ids.flatMap((node) => data.nodes[node].links.map(([next]) => next)));
  /** @type {Branch | undefined} */
  let others;
  for (const node of [...ids.filter((it) => !linked.has(it)), ...ids]) {
    if (!tree.homes.has(node)) grow([sprout((others ??= group("Entered from other dialogs, or not at all")), node, "")]);
  }
  for (const branch of tree.branches) branch.isOpen ||= ids.length <= SMALL_DIALOG || branch.level > 1 && !isFork(branch);
  tree.selected = start;
  byId("title").textContent = dialog.name;
  byId("file").textContent = dialog.file;
  tree.onDialog(id);
}

/** Whether it is one of several. @param {Branch} branch @returns {boolean} */
function isFork(branch) {
  return (branch.parent?.children.length ?? 0) > 1;
}

/** @param {Branch} branch @param {number} id @returns {HTMLElement} */
function describe(branch, id) {
  const node = data.nodes[id];
  const sign = VERDICTS.find(([verdict]) => verdict === node.verdict && verdict !== "reached")?.[1];
  const text = node.text || (node.choice ? "(no words)" : "(no text)");
  const own = !branch.isJump;
  return make("div", "",
    branch.condition && make("code", "condition", `if ${branch.condition.replace(/\s*\n\s*/g, "  ")}`),
    own && tree.path.has(id) && make("span", "tag step", `● ${tree.path.get(id)}`),
    make("span", "name", nameFrom(id, tree.dialog)),
    sign && make("span", `tag ${node.verdict}`, `${sign} ${node.verdict}`),
    own && !node.choice && node.speaker && make("b", "", `${node.speaker}: `),
    make("span", "said", own ? (node.choice ? "› " : "") + text : brief(text)),
    own && node.actions && make("code", "actions", `do ${node.actions.replace(/\s*\n\s*/g, "  ")}`),
  );
}

/** @param {Branch} branch @returns {HTMLElement} */
function row(branch) {
  const { node, isJump, children } = branch;
  const indent = make("span", "indent");
  indent.style.width = `${16 * branch.indent}px`;
  const twist = make("span", "twist", isJump ? "↪" : children.length === 0 ? "" : branch.isOpen ? "▾" : "▸");
  const element = make("div", "row", indent, twist, node === null ? make("div", "", branch.label) : describe(branch, node));
  element.classList.add(node === null ? "group" : isJump ? "jump" : data.nodes[node].choice ? "choice" : "line");
  element.classList.toggle("on-path", node !== null && !isJump && tree.path.has(node));
  Object.assign(element, { role: "treeitem", ariaLevel: String(branch.level + 1), tabIndex: -1 });
  if (children.length) element.ariaExpanded = String(branch.isOpen);
  element.onclick = () => getSelection()?.isCollapsed && activate(branch);
  element.onkeydown = (event) => steer(branch, event);
  return element;
}

function draw() {
  tree.rows = new Map();
  const pending = tree.branches.filter((branch) => !branch.parent).reverse();
  const rows = document.createDocumentFragment();
  for (let branch; (branch = pending.pop()); ) {
    tree.rows.set(branch, rows.appendChild(row(branch)));
    if (branch.isOpen) pending.push(...branch.children.toReversed());
  }
  byId("tree").replaceChildren(rows);
  select(tree.selected && tree.rows.has(tree.selected) ? tree.selected : tree.branches[0]);
}

/** @param {Branch} branch @returns {HTMLElement | undefined} */
function select(branch) {
  Object.assign((tree.selected && tree.rows.get(tree.selected)) ?? {}, { tabIndex: -1, ariaSelected: "false" });
  tree.selected = branch;
  const element = tree.rows.get(branch);
  return element && Object.assign(element, { tabIndex: 0, ariaSelected: "true" });
}

/** Follows a jump, or folds or unfolds. @param {Branch} branch @returns {void} */
function activate(branch) {
  if (branch.isJump && branch.node !== null) return showNode(branch.node)?.focus();
  branch.isOpen = !branch.isOpen;
  draw();
  select(branch)?.focus({ preventScroll: true });
}

/** @param {Branch} branch @param {KeyboardEvent} event @returns {void} */
function steer(branch, event) {
  const shown = [...tree.rows.keys()];
  const [at, isOpen] = [shown.indexOf(branch), branch.isOpen && branch.children.length > 0];
  const moves = { ArrowDown: shown[at + 1], ArrowUp: shown[at - 1], Home: shown[0], End: shown.at(-1) };
  const toggles = ["Enter", " ", isOpen ? "ArrowLeft" : "ArrowRight"].includes(event.key);
  const next = { ...moves, ArrowLeft: branch.parent, ArrowRight: branch.children[0] }[event.key];
  if (toggles) activate(branch);
  else if (next) select(next)?.focus();
  else return;
  event.preventDefault();
}

/** @param {number} id @returns {Branch | undefined} */
function reveal(id) {
  const home = tree.homes.get(id);
  for (let branch = home?.parent; branch; branch = branch.parent) branch.isOpen = true;
  return home;
}

/** @param {number} id @returns {void} */
export function showDialog(id) {
  plant(id);
  tree.path.forEach((_, node) => reveal(node));
  draw();
  byId("tree").scrollTo(0, 0);
}

/** @param {number} id @returns {HTMLElement | undefined} */
export function showNode(id) {
  if (data.nodes[id].dialog !== tree.dialog) plant(data.nodes[id].dialog);
  tree.path.forEach((_, node) => reveal(node));
  const home = reveal(id);
  if (home) home.isOpen = true;
  draw();
  const element = home && select(home);
  element?.scrollIntoView({ block: "center", inline: "nearest" });
  return element;
}

/** @param {number[]} path @returns {void} */
export function markPath(path) {
  tree.path = new Map(path.map((node, at) => /** @type {[number, number]} */ ([node, at + 1])).reverse());
  if (tree.dialog >= 0) draw();
}

/** @param {(dialog: number) => void} onDialog @returns {void} */
export function setUpTree(onDialog) {
  tree.onDialog = onDialog;
  for (const id of ["fold", "unfold"]) {
    byId(id).onclick = () => {
      for (const branch of tree.branches) branch.isOpen = id === "unfold" || !branch.parent;
      if (tree.dialog >= 0) draw();
    };
  }
}
