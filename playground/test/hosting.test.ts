import assert from "node:assert/strict";
import { gunzipSync } from "node:zlib";
import { visit } from "./browser.ts";

visit("the module also loads if it arrives unpacked and as plain text", async (visitor) => {
  await visitor.page.route("**/*.wasm.gz", async (route) => {
    const body = gunzipSync(await (await route.fetch()).body());
    await route.fulfill({ body, contentType: "text/plain" });
  });
  await visitor.open({ program: "x := 6 * 7", post: "x" });
  assert.deepEqual(await visitor.formulas(), ["wp(x) = 42"]);
});

visit("the page's policy allows no other host and no inline script", async ({ page, url }) => {
  await page.goto(url);
  const policy = (await page.locator('meta[http-equiv="Content-Security-Policy"]').getAttribute("content")) ?? "";
  assert.match(policy, /^default-src 'none'; script-src 'self' 'wasm-unsafe-eval';/);
  assert.doesNotMatch(policy, /\*|https?:/);
});

visit("the licences of the libraries come with the site", async ({ page, url }) => {
  await page.goto(url);
  await page.getByRole("link", { name: "Licences" }).click();
  await page.waitForURL("**/licenses.txt");
  const text = await page.locator("body").innerText();
  for (const name of ["The Go Authors", "spf13/cobra", "@codemirror/view", "katex", "Viz.js", "Graphviz"]) {
    assert.ok(text.includes(name), `${name} is missing`);
  }
});
