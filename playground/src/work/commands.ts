// The command line behind each view.
import { type Field, isOperational, type Work } from "./work.ts";

export interface Command {
  name: string;
  /** A flag without a value is a switch. The field is where the user entered the value. */
  flags: { name: string; value?: string; field?: Field }[];
}

/** The flag for a field, or none if the field is empty. */
function flag(work: Work, field: Field, name: string = field): Command["flags"] {
  return work[field].trim() ? [{ name, value: work[field], field }] : [];
}

const flags = (work: Work, ...names: Field[]) => names.flatMap((field) => flag(work, field));
const switchIf = (on: string | boolean, name: string) => (on ? [{ name }] : []);

/** The MDP and the simulation start in one state: the first of a range. */
const firstState = (work: Work): Work => ({ ...work, at: work.at.replace(/\s*\.\.[^,]*/g, "") });

export function valueCommand(work: Work, steps: boolean): Command {
  const limit = isOperational(work) ? "horizon" : "iterations";
  const given = flags(work, "post", "at", "const", "window", limit, "timeout", "max-states");
  return { name: work.calculus, flags: [...given, ...switchIf(work.exact, "exact"), ...switchIf(steps, "steps")] };
}

export function mdpCommand(work: Work): Command {
  const given = flags(firstState(work), "post", "at", "const", "window", "timeout");
  return {
    name: "mdp",
    flags: [...given, ...flag(work, "marked", "scheduler"), ...flag(work, "configurations", "max-states")],
  };
}

export function simulateCommand(work: Work): Command {
  const given = flags(firstState(work), "post", "at", "const", "runs", "seed", "scheduler", "timeout");
  return { name: "simulate", flags: given };
}

/** By the soundness theorem, a claim about dop or aop is one about dwp or awp. */
const transformers: Record<string, string> = { dop: "dwp", aop: "awp" };

export function verifyCommand(work: Work): Command {
  const asked = { ...work, calculus: transformers[work.calculus] ?? work.calculus };
  const given = flags(asked, "calculus", "post", "const", "timeout");
  return {
    name: "verify",
    flags: [...given, ...flag(work, "claim", work.relation), ...switchIf(work.explain, "steps")],
  };
}

/** The arguments that run a command on the standard input. A value is joined to its flag, so it is never taken for one. */
export function toArgs(command: Command, format: string): string[] {
  const given = command.flags.map(({ name, value }) => (value === undefined ? `--${name}` : `--${name}=${value}`));
  return [command.name, "-", ...given, `--format=${format}`];
}

/** The command as one types it into a POSIX shell. */
export function toShell(command: Command): string {
  const quoted = (word: string) => (/^[\w.,=/+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);
  const given = command.flags.map(({ name, value }) => (value ? `--${name} ${quoted(value.trim())}` : `--${name}`));
  return ["pgcl", command.name, "program.pgcl", ...given].join(" ");
}
