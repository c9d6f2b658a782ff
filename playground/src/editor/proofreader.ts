import { type Message, readMessages } from "../messages.ts";
import { withCode } from "../views/remarks.ts";
import type { Engine } from "../workers/engine.ts";
import type { Editor } from "./editor.ts";

/** How long the typing must pause before the program is read. */
const pauseMs = 500;

/** Shows a program's errors in the editor, and the first one in words below it. */
export class Proofreader {
  /** Counts the requests, so that a late answer does not replace a newer one. */
  private turn = 0;
  private said = "";
  private timer: number | undefined;

  constructor(
    private readonly editor: Editor,
    private readonly line: HTMLElement,
    private readonly engine: Promise<Engine>,
  ) {}

  /** Reads the program once the typing pauses. */
  schedule(): void {
    const turn = this.nextTurn();
    this.timer = window.setTimeout(async () => {
      // If reading fails, so will the next run, which reports it.
      const output = await this.engine.then((engine) => engine.read(this.editor.text)).catch(() => undefined);
      if (turn === this.turn) this.show(readMessages(output?.stderr ?? ""));
    }, pauseMs);
  }

  show(messages: Message[]): void {
    this.nextTurn();
    this.editor.mark(messages);
    const error = messages.find(({ severity, inProgram }) => severity === "error" && inProgram);
    const text = error ? [`Line ${error.place?.line}: ${error.cause}`, ...error.details].join("\n") : "";
    // A screen reader would repeat a text that is set again.
    if (text !== this.said) this.line.replaceChildren(...(text ? withCode(text) : []));
    this.said = text;
  }

  private nextTurn(): number {
    clearTimeout(this.timer);
    return ++this.turn;
  }
}
