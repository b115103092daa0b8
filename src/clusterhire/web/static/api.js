// Talks to this tab's workspace. Its key lives in sessionStorage, which survives a reload and is the tab's own.

export function address(path) {
  return `/api/${sessionStorage.getItem("workspace")}/${path}`;
}

async function checked(response) {
  if (response.ok) return response;
  const { detail } = await response.json().catch(() => ({}));
  const message = typeof detail === "string" ? detail : `The server refused the request (${response.status}).`;
  throw Object.assign(new Error(message), { status: response.status });
}

export async function request(path, options) {
  const response = await fetch(address(path), options).catch(() => {
    throw new Error("The server does not answer. Is clusterhire serve still running?");
  });
  return checked(response);
}

export async function get(path, query = {}) {
  return (await request(`${path}?${new URLSearchParams(query)}`)).json();
}

export async function post(path, body = {}) {
  const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const response = await request(path, options);
  return response.status === 204 ? null : response.json();
}

export async function openWorkspace() {
  // A duplicated tab inherits the key, so only a reload may keep it.
  const reloaded = performance.getEntriesByType("navigation")[0].type === "reload";
  const duplicate = sessionStorage.getItem("open") && !reloaded;
  sessionStorage.setItem("open", "yes");
  addEventListener("pagehide", () => sessionStorage.removeItem("open"));
  if (sessionStorage.getItem("workspace") && !duplicate) {
    try {
      return await get("view");
    } catch (error) {
      if (error.status !== 404) throw error;
    }
  }
  const { key } = await (await checked(await fetch("/api/workspaces", { method: "POST" }))).json();
  sessionStorage.setItem("workspace", key);
  return get("view");
}
