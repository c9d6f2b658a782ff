import { byId } from "./dom.ts";
import { toFragment } from "./work/link.ts";
import type { Work } from "./work/work.ts";

export function listenToDialogs(current: () => Work): void {
  for (const dialog of document.querySelectorAll("dialog")) {
    dialog.querySelector(".close")?.addEventListener("click", () => dialog.close());
  }
  byId("help", HTMLElement).addEventListener("click", () => byId("help-dialog", HTMLDialogElement).showModal());
  byId("share", HTMLElement).addEventListener("click", () => share(current()));
}

async function share(work: Work): Promise<void> {
  const link = byId("link", HTMLInputElement);
  const outcome = byId("copied", HTMLElement);
  link.value = new URL(toFragment(work), location.href).href;
  outcome.textContent = "";
  byId("share-dialog", HTMLDialogElement).showModal();
  link.select();
  try {
    await navigator.clipboard.writeText(link.value);
    outcome.textContent = "The link is on your clipboard.";
  } catch {
    // There is no clipboard on a plain http host.
    outcome.textContent = "Copy the selected link.";
  }
}
