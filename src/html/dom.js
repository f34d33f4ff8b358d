// Elements. Strings become text nodes, so no dialog's text is ever read as markup.

/** @param {string} id @returns {HTMLElement} */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {string} id @returns {HTMLInputElement} */
export function inputById(id) {
  return /** @type {HTMLInputElement} */ (byId(id));
}

/** @param {string} tag @param {string} className @param {...(Node | string | false | undefined)} children @returns {HTMLElement} */
export function make(tag, className, ...children) {
  const element = document.createElement(tag);
  element.className = className;
  for (const child of children) if (child) element.append(child);
  return element;
}

/** @param {() => void} action @param {...(Node | string)} children @returns {HTMLElement} */
export function button(action, ...children) {
  const element = make("button", "", ...children);
  element.onclick = action;
  return element;
}

/** @param {number} number @param {string} noun @returns {string} */
export function count(number, noun) {
  return `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
}

/**
 * Fills a list a page at a time. Tab enters and leaves it in one step, and the arrow keys move inside it.
 * @template T @param {HTMLElement} list @param {T[]} items @param {(item: T) => HTMLElement} render @returns {void}
 */
export function fillList(list, items, render) {
  const PAGE = 600;
  /** @param {number} start @returns {HTMLElement[]} */
  const page = (start) => {
    const buttons = items.slice(start, start + PAGE).map(render);
    const more = button(() => {
      const next = page(start + PAGE);
      more.replaceWith(...next);
      next[0].focus();
    }, `Show more of the other ${items.length - start - PAGE}`);
    if (start + PAGE < items.length) buttons.push(more);
    buttons.forEach((it, at) => (it.tabIndex = start + at === 0 ? 0 : -1));
    return buttons;
  };
  list.replaceChildren(...page(0));
  list.onkeydown = (event) => {
    const here = /** @type {HTMLElement} */ (event.target);
    const next = { ArrowDown: here.nextSibling, ArrowUp: here.previousSibling, Home: list.firstChild, End: list.lastChild }[event.key];
    if (!(next instanceof HTMLElement)) return;
    event.preventDefault();
    [here.tabIndex, next.tabIndex] = [-1, 0];
    next.focus();
  };
}

/** @param {HTMLElement} list @param {Element | null} item @returns {void} */
export function markCurrent(list, item) {
  list.querySelector("[aria-current]")?.removeAttribute("aria-current");
  item?.setAttribute("aria-current", "true");
  item?.scrollIntoView({ block: "nearest" });
}
