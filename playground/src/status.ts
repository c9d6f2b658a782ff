import { byId } from "./dom.ts";

/** The line beside the Run button, and whether there is something to stop. */
export class Status {
  private readonly line = byId("status", HTMLElement);
  private readonly stop = byId("stop", HTMLButtonElement);
  private readonly panel = byId("panel", HTMLElement);
  private clock: number | undefined;

  busy(text: string): void {
    this.idle(text);
    this.stop.disabled = false;
    this.panel.setAttribute("aria-busy", "true");
    const started = performance.now();
    // The seconds are drawn by the style sheet, so that the line's text does not change and is read out once.
    this.clock = window.setInterval(() => {
      this.line.dataset.elapsed = `${Math.round((performance.now() - started) / 1000)} s`;
    }, 1000);
  }

  say(text: string): void {
    this.line.textContent = text;
  }

  idle(text: string): void {
    clearInterval(this.clock);
    delete this.line.dataset.elapsed;
    this.say(text);
    this.panel.setAttribute("aria-busy", "false");
    // A disabled button would drop the focus.
    if (document.activeElement === this.stop) byId("run", HTMLElement).focus();
    this.stop.disabled = true;
  }
}
