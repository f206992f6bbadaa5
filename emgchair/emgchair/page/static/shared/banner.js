// The chair's state in large type, with the carer's Arm and Lock.

import { describeChair, offersArming } from "./chair-state.js";
import { el, setText } from "./dom.js";
import { act } from "./link.js";

// A tap that was meant for whatever was here before must not arm the chair.
const ARM_WAITS_MS = 1500;

export function makeBanner(node, screen, heading) {
  const title = el(heading, { id: `${screen}-title`, class: "title" });
  const why = el("p", { id: `${screen}-why`, class: "why", "aria-live": "polite" });
  const next = el("p", { id: `${screen}-next`, class: "next" });
  const button = (name, action, details, kind = "") =>
    el("button", { class: kind, hidden: true, onclick: () => act(action, details) }, name);
  const dismiss = button("Do without the laser", "dismiss_sensor");
  const [lock, unlock] = [button("Lock", "lock", { locked: true }), button("Unlock", "lock", { locked: false })];
  const arm = button("Arm", "arm", {}, "primary arm");
  node.classList.add("banner");
  node.append(el("div", {}, title, why, next), el("div", { class: "row" }, dismiss, lock, unlock, arm));
  let offeredMs = Infinity;
  return {
    enter: () => (offeredMs = Infinity),
    show(snapshot) {
      const { state } = snapshot;
      const words = describeChair(snapshot);
      node.dataset.level = words.level;
      setText(title, words.title);
      setText(why, words.why);
      why.classList.toggle("long", words.why.length > 40);
      setText(next, words.next);
      dismiss.hidden = !state?.dismissable;
      setText(dismiss, `Do without the ${state?.dismissable === "button" ? "stop button" : "laser"}`);
      lock.hidden = screen !== "drive" || !state || state.locked || state.computer;
      unlock.hidden = !state?.locked || state.computer;
      arm.hidden = !dismiss.hidden || !offersArming(snapshot);
      offeredMs = arm.hidden ? Infinity : Math.min(offeredMs, performance.now());
      arm.disabled = performance.now() - offeredMs < ARM_WAITS_MS;
    },
  };
}
