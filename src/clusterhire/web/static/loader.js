// Keeps a part of the page true to the state that it is drawn for, whatever happens to its request.
import { button, h, redraw, working } from "./dom.js";
import { CONFLICT } from "./session.js";

const PAUSES = [1000, 2000, 5000]; // between tries; the last one repeats

// `content` is the element that gets drawn on, and `what` names it in a sentence. While newer content is on its way
// the old is faded, and if the request fails the old is hidden and the request is tried again.
export function loader(content, what) {
  const status = h("div.load-status");
  let wanted = null;
  content.classList.add("loaded");
  content.hidden = true;

  // `key` stands for all that the content depends on; with none, nothing is shown. `get` asks the server, and `draw`
  // is given its answer unless another key has come since.
  function show(key, get, draw) {
    if ((key || null) === (wanted?.key ?? null)) return null;
    clearTimeout(wanted?.timer);
    wanted = key ? { key, get, draw, failures: 0 } : null;
    content.hidden ||= !wanted;
    content.classList.toggle("outdated", Boolean(wanted));
    redraw(status, wanted && content.hidden && working(`Loading ${what}…`));
    return wanted && load(wanted);
  }

  async function load(own) {
    clearTimeout(own.timer);
    let answer;
    try {
      answer = await own.get();
    } catch (error) {
      if (own === wanted) fail(own, error);
      return;
    }
    if (own !== wanted || own.isDrawn) return;
    own.isDrawn = true;
    redraw(status);
    content.hidden = false;
    content.classList.remove("outdated");
    own.draw(answer);
  }

  function fail(own, error) {
    if (own.isDrawn) return;
    const pause = PAUSES[Math.min(own.failures++, PAUSES.length - 1)];
    clearTimeout(own.timer);
    own.timer = setTimeout(() => status.isConnected && load(own), pause);
    if (error.status === CONFLICT && own.failures === 1) return; // a newer plan, of which the page is about to hear
    content.hidden = true;
    const words = `Could not load ${what}. ${error.message}`;
    if (status.querySelector(".problem p")?.textContent === words) return; // or a screen reader would repeat it
    const again = button("Try again", () => load(own));
    redraw(status, h("div.problem", { role: "alert" }, h("p", {}, words), again));
  }
  return { elements: [status, content], show };
}
