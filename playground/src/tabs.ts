import { byId } from "./dom.ts";
import { type ViewName, viewNames } from "./work/work.ts";

const tab = (name: ViewName) => byId(`tab-${name}`, HTMLButtonElement);

/** Makes the tabs respond to clicks, and to the arrow keys, Home and End. */
export function listenToTabs(choose: (name: ViewName) => void): void {
  viewNames.forEach((name, i) => {
    tab(name).addEventListener("click", () => choose(name));
    tab(name).addEventListener("keydown", (event) => {
      const to = { ArrowLeft: i - 1, ArrowRight: (i + 1) % viewNames.length, Home: 0, End: -1 }[event.key];
      const next = to === undefined || event.altKey ? undefined : viewNames.at(to);
      if (!next) return;
      event.preventDefault();
      tab(next).focus();
      choose(next);
    });
  });
}

export function markTab(chosen: ViewName): void {
  for (const name of viewNames) {
    tab(name).setAttribute("aria-selected", String(name === chosen));
    tab(name).tabIndex = name === chosen ? 0 : -1;
  }
  byId("panel", HTMLElement).setAttribute("aria-labelledby", tab(chosen).id);
}
