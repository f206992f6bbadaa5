// A head with the electrodes on it, as in a mirror: the rider's left is on the left.

import { rebuild, svg } from "../../shared/dom.js";
import { facePicture } from "../../shared/picture.js";

// Numbered inputs are drawn where the manual says to put them.
const PLACES = [
  [[40, 30], "af7", "af3", "ch1", "left_forehead"],
  [[80, 30], "af8", "af4", "ch2", "right_forehead"],
  [[14, 62], "tp9", "ch3", "left_ear"],
  [[106, 62], "tp10", "ch4", "right_ear"],
  [[52, 18], "fp1"],
  [[68, 18], "fp2"],
  [[26, 36], "f7"],
  [[94, 36], "f8"],
  [[16, 48], "t7", "t3"],
  [[104, 48], "t8", "t4"],
];
const SIGNS = { good: "✓", warn: "!", bad: "✕" };

export function showHead(node, electrodes) {
  const placed = electrodes
    .filter(({ level }) => level !== "off")
    .map(({ name, level }) => [PLACES.find((place) => place.includes(name.toLowerCase()))?.[0], name, level])
    .filter(([place]) => place);
  rebuild(node, placed, () => {
    const head = facePicture("rest");
    for (const [[x, y], name, level] of placed) {
      const label = name.includes("_") ? "" : svg("text", { x, y: y + (y < 45 ? -14 : 16), class: "name" }, name);
      const marks = [svg("circle", { cx: x, cy: y, r: 6.5 }), svg("text", { x, y: y + 3.2 }, SIGNS[level]), label];
      head.append(svg("g", { class: `spot ${level}` }, ...marks));
    }
    return [head];
  });
}
