import assert from "node:assert/strict";
import { test } from "node:test";
import { Desk } from "../src/work/desk.ts";
import { type Backing, Store } from "../src/work/store.ts";
import { blank } from "../src/work/work.ts";

function memory(items = new Map<string, string>()): Store {
  const backing: Backing = {
    get length() {
      return items.size;
    },
    key: (i) => [...items.keys()][i] ?? null,
    getItem: (key) => items.get(key) ?? null,
    setItem: (key, value) => void items.set(key, value),
    removeItem: (key) => void items.delete(key),
  };
  return new Store(() => backing);
}

const work = (program: string) => ({ ...blank, program });
const programs = (desk: Desk) =>
  desk
    .drafts()
    .map((draft) => draft.work.program)
    .sort();

test("only typing turns an example into a draft, and further typing stays in it", () => {
  const desk = new Desk(memory(), memory());
  desk.open("example:a", work("a"));
  desk.edit({ ...desk.work, calculus: "awp", view: "mdp" });
  desk.edit({ ...desk.work, post: "y" }, false);
  assert.deepEqual(programs(desk), []);
  desk.edit(work("ab"));
  desk.edit(work("abc"));
  assert.deepEqual(programs(desk), ["abc"]);
});

test("two tabs on one draft keep both versions", () => {
  const shared = memory();
  const first = new Desk(shared, memory());
  first.edit(work("start"));
  const second = new Desk(shared, memory());
  assert.equal(second.work.program, "start");
  first.edit(work("first"));
  second.edit(work("second"));
  assert.deepEqual(programs(first), ["first", "second"]);
});

test("a tab comes back to its own work, also if another tab has deleted it", () => {
  const [shared, tab] = [memory(), memory()];
  new Desk(shared, tab).edit(work("kept"));
  const other = new Desk(shared, memory());
  other.discard();
  other.open("example:a", work("a"));
  const reloaded = new Desk(shared, tab);
  assert.equal(reloaded.work.program, "kept");
  assert.deepEqual(programs(reloaded), ["kept"]);
});

test("damaged storage counts as empty", () => {
  const items = new Map(Object.entries({ "pgcl:open": "{", "pgcl:draft:1": "null", "draft:2": "{}" }));
  const desk = new Desk(memory(items), memory());
  assert.deepEqual([desk.key, desk.work, desk.drafts()], ["", blank, []]);
});

test("with blocked storage, drafts last as long as the page", () => {
  const blocked = () =>
    new Store(() => {
      throw new Error("blocked");
    });
  const desk = new Desk(blocked(), blocked());
  desk.edit(work("mine"));
  desk.open("example:a", work("a"));
  assert.deepEqual([programs(desk), desk.lasting], [["mine"], false]);
});
