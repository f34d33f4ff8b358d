// The totals, and what joins the three panes.
import { VERDICTS, data, tally } from "./data.js";
import { listDialogs, markDialog } from "./dialogs.js";
import { byId, count, inputById, make } from "./dom.js";
import { closeFinding, listFindings } from "./findings.js";
import { setUpTree, showDialog } from "./tree.js";

let shownDialog = data.dialogs.findIndex((dialog) => dialog.simulated);

byId("totals").append(
  make("span", "", `${count(data.dialogs.filter((it) => it.simulated).length, "dialog")}, world: ${data.world}`),
  ...VERDICTS.map(([verdict, sign]) => make("span", verdict, `${sign} ${tally(data.nodes, verdict).toLocaleString("en")} ${verdict}`)),
  ...["error", "warning", "note"].map((it) => make("span", "", count(data.findings.filter(({ severity }) => severity === it).length, it))),
);

setUpTree((dialog) => {
  const hasChanged = dialog !== shownDialog;
  shownDialog = dialog;
  markDialog(dialog);
  if (hasChanged && inputById("only-here").checked) listFindings(dialog);
});
byId("search").oninput = listDialogs;
byId("notes").onchange = byId("only-here").onchange = () => listFindings(shownDialog);
byId("theme").onclick = () => {
  const { style } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
};
document.onkeydown = (event) => {
  if (event.key === "Escape") closeFinding();
  if (event.key === "/" && event.target !== byId("search")) {
    event.preventDefault();
    byId("search").focus();
  }
};

listDialogs();
listFindings(shownDialog);
if (shownDialog >= 0) showDialog(shownDialog);
