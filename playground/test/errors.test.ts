import assert from "node:assert/strict";
import { visit } from "./browser.ts";

visit("a mistake is underlined while typing, and no longer once it is mended", async (visitor) => {
  await visitor.open({ program: "skip", post: "1" });
  // The die is one character to pgcl, and two to JavaScript.
  await visitor.write("y := 1;\n/* 🎲 */ x = 2");
  const mark = visitor.page.locator(".cm-lintRange-error");
  assert.equal(await mark.textContent(), "=");
  assert.match(await visitor.page.locator("#mistake").innerText(), /^Line 2: .*:=/);
  await visitor.write("x := 2");
  await visitor.page.locator("#mistake:empty").waitFor({ state: "attached" });
  assert.equal(await mark.count(), 0);
});

visit("an error of a run has its state, and leads to its place", async (visitor) => {
  await visitor.open({ program: "skip;\n{ skip } [p] { skip }", post: "1", at: "p=2" });
  assert.match(await visitor.output(), /state: p = 2/);
  assert.equal(await visitor.page.locator(".cm-lintRange-error").textContent(), "p");
  await visitor.button("line 2").click();
  await visitor.page.keyboard.type("1/");
  await visitor.run();
  assert.match((await visitor.formulas())[0] ?? "", /^wp\(1\) = 1\b/);
});

visit("an error in a field marks that field", async (visitor) => {
  const faulty = () => visitor.page.locator('[aria-invalid="true"]').getAttribute("name");
  await visitor.open({ program: "count := 1", post: "cuont" });
  assert.equal(await faulty(), "post");
  assert.match(await visitor.output(), /Error in Postexpectation.*count/s);
  await visitor.open({ program: "count := 1", post: "count", view: "mdp", configurations: "many" });
  assert.equal(await faulty(), "configurations");
  await visitor.open({ program: "count := 1", post: "count", view: "check", claim: "1 +" });
  assert.equal(await faulty(), "claim");
});

visit("markup in a program or a field stays text", async (visitor) => {
  const markup = '<img class="typed" src="typed.png"><b class="typed">bold</b>';
  const strays = () => visitor.page.locator(".typed").count();
  await visitor.open({ program: `x := 1; ${markup}`, post: "x" });
  assert.ok((await visitor.output()).includes(markup));
  await visitor.write(`// ${markup}\nx := 1`);
  assert.match(await visitor.picker.innerText(), /<img class/);
  await visitor.page.getByLabel("Postexpectation").fill(`x /* ${markup} \\href{typed.html}{x} */`);
  for (const view of ["Answer", "Derivation", "MDP", "Simulation"]) {
    await visitor.tab(view);
    await visitor.typeset();
    assert.equal(await strays(), 0, view);
    assert.equal(await visitor.page.locator("#output a:not([download])").count(), 0, view);
  }
});

visit("the page says so when pgcl cannot be loaded", async ({ page, url }) => {
  await page.route("**/*.wasm.gz", (route) => route.fulfill({ status: 404 }));
  await page.goto(url);
  assert.match(await page.getByRole("alert").innerText(), /could not be loaded.*404/);
});
