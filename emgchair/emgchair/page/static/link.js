// The connection to the chair's computer.

import { $, setText } from "./dom.js";
import { sentence } from "./words.js";

const STALE_MS = 1000;
const GIVE_UP_MS = 5000;
const RETRY_MS = 1000;

let socket = null;
let asked = 0;

export function notify(text) {
  setText($("notice-text"), text);
  $("notice").hidden = !text;
}

export function send(message) {
  if (socket?.readyState === WebSocket.OPEN) socket.send(JSON.stringify(message));
}

/** Returns the answer, or null after showing why there is none. */
export async function post(path, body) {
  try {
    const response = await fetch(path, { method: "POST", body });
    if (response.status === 403) throw new Error("refused");
    const answer = await response.json();
    if (response.ok) return answer;
    notify(sentence(answer.error));
  } catch {
    notify("That did not reach the chair. If it is moving, use its own stop switch.");
  }
  return null;
}

export const ask = (action, details = {}) =>
  post("/api/act", JSON.stringify({ do: action, ...details }));

/** Does what the user asked for, which also puts the last notice away. */
export function act(action, details) {
  notify("");
  return ask(action, details);
}

/** Calls `onSnapshot` with each snapshot, and with null when they stop coming. */
export function connect({ onConstants, onSnapshot, wantsTraces }) {
  let stale, giveUp;
  const mine = new WebSocket(`ws://${location.host}/api/live`);
  socket = mine;

  function retry() {
    clearTimeout(stale);
    clearTimeout(giveUp);
    mine.onclose = mine.onmessage = null;
    mine.close();
    onSnapshot(null);
    setTimeout(connect, RETRY_MS, { onConstants, onSnapshot, wantsTraces });
  }

  giveUp = setTimeout(retry, GIVE_UP_MS);
  mine.onclose = retry;
  mine.onmessage = (event) => {
    const message = JSON.parse(event.data);
    const late = performance.now() - asked > STALE_MS;
    asked = performance.now();
    send({ traces: wantsTraces() });
    clearTimeout(stale);
    clearTimeout(giveUp);
    stale = setTimeout(onSnapshot, STALE_MS, null);
    giveUp = setTimeout(retry, GIVE_UP_MS);
    if (message.constants) onConstants(message.constants);
    else if (!late) onSnapshot(message);
  };
}
