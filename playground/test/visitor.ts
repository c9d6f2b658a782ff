import { join } from "node:path";
import type { Page } from "playwright-core";
import { playground } from "../scripts/paths.ts";
import { toFragment } from "../src/work/link.ts";
import { blank, type Work } from "../src/work/work.ts";

/** What a user does on the page. */
export class Visitor {
  constructor(
    readonly page: Page,
    readonly url: string,
  ) {}

  get editor() {
    return this.page.getByRole("textbox", { name: "Program text" });
  }

  get picker() {
    return this.page.getByRole("combobox", { name: "Program" });
  }

  button(name: string | RegExp) {
    return this.page.getByRole("button", { name, exact: true });
  }

  link(work: Partial<Work>): string {
    return this.url + toFragment({ ...blank, ...work });
  }

  /** Opens the page, by a link if there is work for it to carry, and waits for the result. */
  async open(work?: Partial<Work>): Promise<void> {
    await this.page.goto("about:blank");
    await this.page.goto(work ? this.link(work) : this.url);
    await this.result();
  }

  async reload(): Promise<void> {
    await this.page.reload();
    await this.result();
  }

  /** Waits until a result for the present input is shown. */
  async result(): Promise<void> {
    await this.page.locator('[aria-busy="false"] #output:not(.outdated) > *').first().waitFor();
  }

  async run(): Promise<void> {
    await this.page.keyboard.press("Control+Enter");
    await this.result();
  }

  async tab(name: string): Promise<void> {
    await this.page.getByRole("tab", { name }).click();
    await this.result();
  }

  async write(program: string): Promise<void> {
    await this.editor.press("Control+a");
    await this.page.keyboard.insertText(program);
  }

  async program(): Promise<string> {
    return (await this.page.locator(".cm-line").allTextContents()).join("\n");
  }

  badges(): Promise<string[]> {
    return this.page.locator(".badge").allTextContents();
  }

  /** The formulas within a part of the output, in the input language. */
  formulas(within = ".equations"): Promise<string[]> {
    return this.page.locator(`#output ${within} .formula`).evaluateAll((all) => all.map((f) => f.dataset.text ?? ""));
  }

  output(): Promise<string> {
    return this.page.locator("#output").innerText();
  }

  /** Waits until every formula is typeset, which never happens if KaTeX refuses one. */
  async typeset(): Promise<void> {
    await this.page.waitForFunction(() => !document.querySelector(".formula:not(.typeset)"));
  }

  /** Saves a picture of the page, for a person to look at. */
  async screenshot(name: string): Promise<void> {
    await this.typeset();
    await this.page.evaluate(() => document.fonts.ready);
    await this.page.screenshot({ path: join(playground, "screenshots", `${name}.png`), fullPage: true });
  }
}
