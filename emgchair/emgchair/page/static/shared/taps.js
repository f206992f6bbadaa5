// The second tap of a double tap does nothing, even if another button has come under the finger.

const DOUBLE_MS = 900;
const NEAR_PX = 40;
let last = { timeStamp: -Infinity };

function onClick(event) {
  const button = event.target.closest("button");
  if (!button || button.matches(".stop")) return;
  const soon = event.timeStamp - last.timeStamp < DOUBLE_MS;
  const near = event.detail && last.detail && Math.hypot(event.x - last.x, event.y - last.y) < NEAR_PX;
  if (soon && (button === last.button || near) && !button.matches(".repeats")) {
    event.preventDefault();
    event.stopPropagation();
  } else {
    last = { button, timeStamp: event.timeStamp, detail: event.detail, x: event.x, y: event.y };
  }
}
addEventListener("click", onClick, true);
