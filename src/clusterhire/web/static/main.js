// Listens for the whole page, whose content is replaced as the work goes on.
import { follow, press, submit, type, upload } from "./actions.js";
import { openWorkspace } from "./api.js";
import { refuse, show } from "./view.js";

function on(name, handle) {
  document.addEventListener(name, (event) => {
    if (name !== "input") refuse(null);
    Promise.resolve(handle(event)).catch(refuse);
  });
}

on("click", (event) => {
  const link = event.target.closest("a");
  const target = link?.getAttribute("href") ?? link?.getAttribute("xlink:href");
  if (target?.startsWith("#")) {
    event.preventDefault();
    return follow(link, target);
  }
  const button = event.target.closest("button");
  return button && press(button);
});
on("submit", (event) => {
  if (event.target.method === "dialog") return null;
  event.preventDefault();
  return submit(event.target, event.submitter);
});
on("input", (event) => type(event.target));
on("change", (event) => event.target.id === "files" && upload([...event.target.files]));
on("dragover", (event) => event.preventDefault());
on("drop", (event) => {
  event.preventDefault();
  return document.getElementById("files") && upload([...event.dataTransfer.files]);
});

openWorkspace().then(show, refuse);
