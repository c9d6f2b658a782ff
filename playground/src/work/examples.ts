import { toWork, type Work } from "./work.ts";

/** An entry of `pgcl examples --format json`. */
interface Listed {
  name: string;
  title: string;
  source: string;
  questions: { question: string; command: string; flags: Record<string, string> }[];
}

export interface Example {
  name: string;
  title: string;
  /** The program with its first question. */
  work: Work;
  questions: { text: string; work: Work }[];
}

/** Reads the list of examples. Their questions become buttons, so the comments with the answers are left out. */
export function readExamples(json: string): Example[] {
  return (JSON.parse(json) as Listed[]).map(({ name, title, source, questions: listed }) => {
    const program = source.replace(/^(\/\/\n)?\/\/ (Question|Run|Answer): .*\n/gm, "").replace(/\n\/\/\n/, "\n");
    const questions = listed.map(({ question, command, flags }) => ({
      text: question,
      work: toWork({ ...flags, program, calculus: command }),
    }));
    return { name, title, questions, work: questions[0]?.work ?? toWork({ program }) };
  });
}
