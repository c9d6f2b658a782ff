import { button, element } from "../dom.ts";
import type { Message } from "../messages.ts";
import { type Command, toShell } from "../work/commands.ts";

/** Shows an error or a note as the command line does. If `goTo` is given, a button leads to its place. */
export function showMessage(message: Message, where: string, goTo?: () => void): HTMLElement {
  const { severity, cause, excerpt, details } = message;
  const kind = element("strong", "", severity === "error" ? "Error" : "Note");
  const place = goTo ? [" in ", button(where, goTo, "link")] : [];
  const node = element("div", `message ${severity}`, element("p", "", kind, ...place, ": ", ...withCode(cause)));
  if (excerpt.length > 0) node.append(element("pre", "", excerpt.join("\n")));
  node.append(...details.map((line) => element("p", "detail", ...withCode(line))));
  return node;
}

/** Shows the command line behind a result. Its words are boxes, or a line could break between two dashes. */
export function showCommand(command: Command): HTMLElement {
  const words = toShell(command)
    .split(" ")
    .flatMap((word) => [" ", element("span", "", word)]);
  return element("p", "command", "In a terminal: ", element("code", "", ...words.slice(1)));
}

/** Messages quote code in backticks. */
export function withCode(text: string): (Node | string)[] {
  return text.split(/`([^`]+)`/).map((piece, i) => (i % 2 === 1 ? element("code", "", piece) : piece));
}
