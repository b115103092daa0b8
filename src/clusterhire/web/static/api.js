// Talks to the server, with the token from its link, and shows that it is waiting.
import { button, h } from "./dom.js";

const TIME_TO_READ = 6000;

let waiting = 0;

export async function request(method, path, { query = {}, body, quietly = false } = {}) {
  const pairs = Object.entries(query).flatMap(([key, value]) => [value ?? []].flat().map((one) => [key, one]));
  const headers = { Authorization: `Bearer ${localStorage.getItem("token")}` };
  const isJson = body !== undefined && !(body instanceof Blob);
  if (isJson) headers["Content-Type"] = "application/json";
  wait(quietly ? 0 : 1);
  try {
    const options = { method, headers, body: isJson ? JSON.stringify(body) : body };
    const response = await fetch(`/work${path}?${new URLSearchParams(pairs)}`, options).catch(() => {
      throw new Error(
        "The server does not answer, so nothing can be saved. Start clusterhire serve again, and open its new link in another tab. This one can then save again, if the port is the same.",
      );
    });
    if (!response.ok) throw await refusal(response);
    if (response.status === 204) return null;
    return await (response.headers.get("content-type") === "application/json" ? response.json() : response.blob());
  } finally {
    wait(quietly ? 0 : -1);
  }
}

async function refusal(response) {
  const { detail, marks } = await response.json().catch(() => ({}));
  const message = detail ?? "That failed, which is a bug. The server's terminal has the details.";
  return Object.assign(new Error(message), { status: response.status, marks });
}

function wait(more) {
  waiting += more;
  document.getElementById("busy").hidden = waiting === 0;
}

export function saveAs(blob, name) {
  const href = URL.createObjectURL(blob);
  h("a", { href, download: name }).click();
  URL.revokeObjectURL(href);
}

// It takes text or an element. With neither, it takes the last message away.
// An open dialog hides the page, so it has a place of its own.
export function notify(content) {
  const place = [...document.querySelectorAll("dialog[open] .notice")].at(-1) ?? document.getElementById("notice");
  document.getElementById("notice").replaceChildren();
  const message = typeof content === "string" ? h("p", {}, content) : content;
  place.replaceChildren(...(content ? [message, button("Dismiss", () => notify())] : []));
}

// For news that needs no answer, and so goes by itself.
export function announce(text) {
  const line = h("p.news", {}, text);
  document.getElementById("notice").replaceChildren(line);
  setTimeout(() => line.remove(), TIME_TO_READ);
}
