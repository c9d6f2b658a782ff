// Serves the built site. The port is fixed, because a browser keeps saved programs for one port only.
import { site } from "./paths.ts";
import { serve } from "./server.ts";

const port = Number(process.env.PORT || 8080);
try {
  const { url } = await serve(site, port);
  console.log(`The playground is at ${url} (Ctrl-C ends it)`);
} catch (cause) {
  console.error(`Cannot serve on port ${port}: ${cause}\nChoose another one, as in: make playground PORT=8081`);
  process.exitCode = 1;
}
