// A list to pick from. The browser's own would cover Stop, and take its press, Esc and the arrows.

import { el, rebuild, setText } from "./dom.js";

const SEARCH_ABOVE = 12;
const MOST_SHOWN = 100;

/** Fills `node`. `onPick` is given a value, and the list shows only what `set` says is chosen. */
export function makePicker(node, label, onPick) {
  const shown = el("span");
  const name = el("span", { class: "unseen" }, `${label}: `);
  const opener = el("button", { type: "button", class: "repeats", "aria-expanded": "false" }, name, shown);
  const search = el("input", { "aria-label": `Search: ${label}`, placeholder: "Search" });
  const list = el("ul");
  const panel = el("div", { class: "choices", hidden: true }, search, list);
  let choices = [];
  let chosen;

  function open(opened) {
    panel.hidden = !opened;
    opener.ariaExpanded = String(opened);
    if (opened) fill();
  }

  function row([value, text]) {
    const onclick = () => {
      open(false);
      opener.focus();
      onPick(value);
    };
    const current = value === chosen && "true";
    return el("li", {}, el("button", { type: "button", class: "repeats", "aria-current": current, onclick }, text));
  }

  function fill() {
    search.hidden = choices.length <= SEARCH_ABOVE;
    const wanted = search.hidden ? "" : search.value.toLowerCase();
    const found = choices.filter(([, text]) => text.toLowerCase().includes(wanted));
    const more = found.length - MOST_SHOWN;
    rebuild(list, [found.slice(0, MOST_SHOWN), more, chosen], () => [
      ...found.slice(0, MOST_SHOWN).map(row),
      ...(more > 0 ? [el("li", { class: "muted" }, `And ${more} more. Search to find them.`)] : []),
      ...(found.length ? [] : [el("li", { class: "muted" }, "None.")]),
    ]);
  }

  opener.addEventListener("click", () => open(panel.hidden));
  search.addEventListener("input", fill);
  addEventListener("click", (event) => event.composedPath().includes(node) || open(false));
  addEventListener("keydown", (event) => event.key === "Escape" && open(false));
  node.classList.add("picker");
  node.append(opener, panel);
  return {
    /** `offered` is a list of [value, text]. */
    set(offered, value, blank = "Choose…") {
      [choices, chosen] = [offered, value];
      setText(shown, offered.find(([each]) => each === value)?.[1] ?? blank);
      if (!panel.hidden) fill();
    },
  };
}
