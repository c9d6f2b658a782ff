import assert from "node:assert/strict";
import { visit } from "./browser.ts";
import type { Visitor } from "./visitor.ts";

/** A simulation that would take years. */
const endless = {
  program: "while (x = 0) { reward(1); { x := 1 } [1/2] { skip } }",
  view: "simulation",
  runs: "1e15",
  timeout: "0",
} as const;

/** Waits until the work has been under way for a while. */
const underWay = (visitor: Visitor) => visitor.page.locator("#status[data-elapsed]").waitFor();

async function assertWorksAgain(visitor: Visitor): Promise<void> {
  await visitor.write("reward(6 * 7)");
  await visitor.tab("Answer");
  assert.deepEqual(await visitor.formulas(), ["wp(0) = 42"]);
}

visit("the page stays usable during an endless run, and Stop ends it", async (visitor) => {
  await visitor.page.goto(visitor.link(endless));
  await underWay(visitor);
  await visitor.write("x = 1");
  await visitor.page.locator(".cm-lintRange-error").waitFor();
  await visitor.write(endless.program);
  assert.equal(await visitor.page.locator("#status").innerText(), "Running…");
  await visitor.button("Stop").click();
  await visitor.result();
  assert.equal(await visitor.page.locator("#status").innerText(), "Stopped");
  await assertWorksAgain(visitor);
});

visit("a time limit gives what has been reached", async (visitor) => {
  await visitor.open({ ...endless, timeout: "3s" });
  assert.deepEqual(await visitor.badges(), ["Estimate, not a bound"]);
  assert.match(await visitor.output(), /Note.*time/);
});

visit("a new question overtakes an endless run", async (visitor) => {
  await visitor.page.goto(visitor.link(endless));
  await underWay(visitor);
  await assertWorksAgain(visitor);
});

visit("Stop ends a worker that does not listen", async (visitor) => {
  await visitor.open({ program: "reward(1)" });
  const started = visitor.page.workers()[0];
  await started?.evaluate("setTimeout(() => { for (;;); })");
  await visitor.page.keyboard.press("Control+Enter");
  await visitor.button("Stop").click();
  await visitor.result();
  assert.match(await visitor.output(), /Stopped before there was a result/);
  await assertWorksAgain(visitor);
});

visit("a worker that crashes is reported and replaced", async (visitor) => {
  await visitor.open({ program: "reward(1)" });
  await visitor.page.workers()[0]?.evaluate("pgcl.execute = () => { throw new RangeError('out of stack') }; 0");
  await visitor.run();
  assert.match(await visitor.output(), /failed.*out of stack/);
  await assertWorksAgain(visitor);
});

visit("a long table comes in portions", async (visitor) => {
  await visitor.open({ program: "skip", post: "x", at: "x=1..450" });
  const rows = visitor.page.locator("tbody tr");
  assert.equal(await rows.count(), 200);
  await visitor.button(/Show more/).click();
  await visitor.button(/Show more/).click();
  assert.equal(await rows.count(), 450);
  assert.equal(await visitor.button(/Show more/).count(), 0);
});
