// A link carries the work in its fragment, which a browser does not send to the host.
import { blank, fields, toWork, type Work } from "./work.ts";

export function toFragment(work: Work): string {
  const given = fields.filter((field) => field === "program" || work[field] !== blank[field]);
  const text = new URLSearchParams(given.map((field) => [field, work[field]])).toString();
  // Mail and chat programs take these for markup or for the end of a sentence.
  return `#${text.replace(/\*|[._-]$/g, (sign) => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`)}`;
}

export function fromFragment(fragment: string): Work | undefined {
  const parameters = new URLSearchParams(fragment.replace(/^#/, ""));
  return parameters.has("program") ? toWork(Object.fromEntries(parameters)) : undefined;
}
