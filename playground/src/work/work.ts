export const viewNames = ["answer", "derivation", "mdp", "simulation", "check"] as const;
export type ViewName = (typeof viewNames)[number];

/** Everything that the user has entered, with its defaults. A name is that of a control, and of a link's parameter. */
export const blank = {
  program: "",
  calculus: "wp",
  post: "",
  at: "",
  const: "",
  window: "",
  iterations: "",
  horizon: "",
  timeout: "",
  "max-states": "",
  exact: "",
  marked: "",
  configurations: "",
  runs: "",
  seed: "1",
  scheduler: "random",
  relation: "equals",
  claim: "",
  explain: "",
  view: "answer" as ViewName,
};

export type Work = Readonly<typeof blank>;
export type Field = keyof Work;
export const fields = Object.keys(blank) as Field[];

const choices: Partial<Record<Field, readonly string[]>> = {
  calculus: ["wp", "dwp", "awp", "wlp", "cwp", "dop", "aop"],
  marked: ["", "min", "max"],
  scheduler: ["random", "left", "right", "min", "max"],
  relation: ["equals", "at-most", "at-least"],
  view: viewNames,
};

/** Makes a Work of data from a link or from storage. What is missing or not allowed gets its default. */
export function toWork(data: unknown): Work {
  const work: Record<Field, string> = { ...blank };
  for (const field of fields) {
    const value: unknown = Object(data)[field];
    if (typeof value !== "string" || choices[field]?.includes(value) === false) continue;
    // The editor and the one-line inputs would make the same changes.
    work[field] = value.replace(/\r\n?|\n/g, field === "program" ? "\n" : " ");
  }
  return work as Work;
}

export function same(a: Work, b: Work, compared: readonly Field[] = fields): boolean {
  return compared.every((field) => a[field] === b[field]);
}

export function isOperational(work: Work): boolean {
  return work.calculus === "dop" || work.calculus === "aop";
}
