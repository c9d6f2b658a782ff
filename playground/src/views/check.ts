import { type Block, showBlocks } from "../typeset/blocks.ts";
import { verifyCommand } from "../work/commands.ts";
import { type Badge, type View, withBadges } from "./view.ts";

/** By exit code. */
const verdicts: Record<number, Badge> = {
  0: { tone: "sure", label: "Your answer is right" },
  1: { tone: "wrong", label: "Your answer is wrong" },
};
const undecided: Badge = { tone: "unsure", label: "Neither proved nor refuted" };

export const checkView: View = {
  command: verifyCommand,
  format: "blocks",
  lacks(work) {
    if (work.calculus === "cwp") return "Answers can be checked for every calculus but cwp.";
    if (work.claim.trim()) return undefined;
    return "Write your answer as a formula in the initial values. pgcl proves it, or shows a state in which it is wrong.";
  },
  show: ({ code, stdout }) => withBadges([verdicts[code] ?? undecided], showBlocks(JSON.parse(stdout) as Block[])),
};
