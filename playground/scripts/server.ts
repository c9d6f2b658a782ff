import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join, posix } from "node:path";

const types: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".txt": "text/plain; charset=utf-8",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};

/** Serves a folder on the loopback address, under a path that starts and ends with a slash. Port 0 is any free one. */
export async function serve(folder: string, port: number, base = "/"): Promise<{ server: Server; url: string }> {
  const server = createServer(async (request, response) => {
    // The site's names are plain, so nothing is decoded. Normalising removes each "..".
    const path = posix.normalize(request.url?.split("?")[0] ?? "");
    const name = path.slice(base.length) || "index.html";
    const inside = path.startsWith(base) && /^[\w./-]+$/.test(name);
    const body = inside ? await readFile(join(folder, name)).catch(() => undefined) : undefined;
    if (body) response.writeHead(200, { "Content-Type": types[extname(name)] ?? "application/octet-stream" }).end(body);
    else response.writeHead(404).end("Not found");
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  return { server, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${base}` };
}
