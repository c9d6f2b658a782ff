/** An error or a note, as a command wrote it to the standard error. */
export interface Message {
  severity: "error" | "note";
  cause: string;
  /** Lines and columns start at 1, and columns count code points. */
  place?: { line: number; column: number };
  inProgram: boolean;
  /** The flag that the message is about, without its dashes. */
  flag?: string;
  /** The line with a caret under it. */
  excerpt: string[];
  /** The state and the hint. */
  details: string[];
}

const heading = /^(?:(<stdin>|--[\w-]+):(\d+):(\d+): |pgcl: )?(note: )?(.*)$/s;

/** Splits the standard error into messages. Each starts at the margin, and its other lines are indented. */
export function readMessages(stderr: string): Message[] {
  const messages: Message[] = [];
  for (const text of stderr.split("\n").filter(Boolean)) {
    const last = messages.at(-1);
    if (!last || !text.startsWith(" ")) messages.push(readHeading(text));
    else if (/^ +\d* \|/.test(text)) last.excerpt.push(text.slice(2));
    else last.details.push(text.trim());
  }
  return messages;
}

function readHeading(text: string): Message {
  const [, source, line, column, note, cause = text] = heading.exec(text) ?? [];
  return {
    severity: note ? "note" : "error",
    cause,
    place: source ? { line: Number(line), column: Number(column) } : undefined,
    inProgram: source === "<stdin>",
    flag: /^--([\w-]+)/.exec(source ?? cause)?.[1],
    excerpt: [],
    details: [],
  };
}

/** The index into a JavaScript string at which a column starts. */
export function columnIndex(line: string, column: number): number {
  return [...line].slice(0, column - 1).join("").length;
}
