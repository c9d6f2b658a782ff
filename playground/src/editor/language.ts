// Colours and indentation only. What a program means, and whether it is one, is up to the Go parser.
import { HighlightStyle, StreamLanguage, type StringStream, syntaxHighlighting } from "@codemirror/language";
import { tags } from "@lezer/highlight";

interface State {
  inComment: boolean;
  depth: number;
}

/** Some words are keywords only where they stand: a program may call a variable `reward`. */
const words: [RegExp, string][] = [
  [/^(?:if|else|while|skip|abort|diverge|const|not|and|or)(?![\p{L}\p{N}_])/u, "keyword"],
  [/^(?:reward|tick|observe|loop)(?=\s*\()|^var(?=\s*\{)|^function(?=\s+\p{L})/u, "keyword"],
  [/^(?:@invariant|\?(?:Ex|Pr|Opt)|!(?:Print|Plot))\b|^\[\s*\]|^□/, "keyword"],
  [/^(?:nat|int|bool|real|ureal|double|nparam|rparam)(?=\s+[\p{L}_])/u, "typeName"],
  [/^(?:true|false|inf|\\infty)(?![\p{L}\p{N}_])|^∞|^\d*\.?\d+(?:[eE][+-]?\d+)?/u, "number"],
  [/^[\p{L}_][\p{L}\p{N}_]*(?=\s*\()/u, "variableName.function"],
  [/^[\p{L}_][\p{L}\p{N}_]*/u, "variableName"],
];

function token(stream: StringStream, state: State): string | null {
  if (state.inComment || stream.match("/*")) {
    state.inComment = !stream.match(/^.*?\*\//);
    if (state.inComment) stream.skipToEnd();
    return "comment";
  }
  if (stream.eatSpace()) return null;
  if (stream.match("//") || stream.match("#")) {
    stream.skipToEnd();
    return "comment";
  }
  for (const [pattern, style] of words) {
    if (stream.match(pattern)) return style;
  }
  const sign = stream.next();
  if (sign === "{") state.depth++;
  if (sign === "}" && state.depth > 0) state.depth--;
  return null;
}

export const pgclLanguage = [
  StreamLanguage.define<State>({
    name: "pgcl",
    startState: () => ({ inComment: false, depth: 0 }),
    token,
    indent: (state, after, context) => Math.max(0, state.depth - Number(after.startsWith("}"))) * context.unit,
    languageData: { commentTokens: { line: "//" }, indentOnInput: /^\s*\}$/ },
  }),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: tags.keyword, class: "code-keyword" },
      { tag: [tags.typeName, tags.function(tags.variableName)], class: "code-builtin" },
      { tag: tags.number, class: "code-number" },
      { tag: tags.comment, class: "code-comment" },
    ]),
  ),
];
