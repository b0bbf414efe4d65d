import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { TamisError } from "../support/errors.js";

const LOOPBACK = "127.0.0.1";
/** A link names its port, so the same one is tried first each time. */
const USUAL_PORT = 8264;

const CAUSES: Readonly<Record<string, string>> = {
  EADDRINUSE: "another program is using it",
  EACCES: "permission denied",
};

/** Serves this one page on loopback. No request is ever turned into a file's path. */
export async function servePage(page: string, port?: number): Promise<{ address: string; server: Server }> {
  const server = createServer(({ method, url = "" }, response) => {
    if (method !== "GET" && method !== "HEAD") response.writeHead(405, { Allow: "GET, HEAD" }).end();
    else if (!["/", "/index.html"].includes(url.split("?")[0])) response.writeHead(404).end();
    else response.writeHead(200, { "Content-Type": "text/html; charset=utf-8", "Cache-Control": "no-cache" }).end(page);
  });
  try {
    await once(server.listen(port ?? USUAL_PORT, LOOPBACK), "listening");
  } catch (error) {
    if (port === undefined) return servePage(page, 0);
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new TamisError(`Cannot listen on --port ${port}: ${CAUSES[code] ?? message}.`, { cause: error });
  }
  return { address: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`, server };
}
