// The worker that lays out a graph: it takes DOT and gives SVG.
import { instance } from "@viz-js/viz";
import type { Reply } from "./protocol.ts";

const graphviz = instance();
const reply = (message: Reply<string>) => postMessage(message);

addEventListener("message", async (event: MessageEvent<string>) => {
  try {
    reply({ value: (await graphviz).renderString(event.data, { format: "svg" }) });
  } catch (cause) {
    reply({ failure: String(cause) });
  }
});
