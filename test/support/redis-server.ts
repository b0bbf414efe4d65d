import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Redis } from "ioredis";
import { TamisError } from "../../src/support/errors.js";

export function requireRedis() {
  if (!spawnSync("redis-server", ["--version"]).error) return;
  throw new TamisError("This needs redis-server on the PATH. On Debian or Ubuntu: sudo apt-get install redis-server");
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Starts a Redis of our own on loopback, with its append-only file on. */
export async function startRedis({ password = "", settings = [] } = {}) {
  requireRedis();
  const folder = mkdtempSync(join(tmpdir(), "tamis-redis-"));
  const port = await freePort();
  const args = ["--bind", "127.0.0.1", "--port", String(port), "--dir", folder, "--appendonly", "yes", "--save", ""];
  let child: ReturnType<typeof spawn>;
  const start = () =>
    new Promise((resolve, reject) => {
      let log = "";
      child = spawn("redis-server", [...args, "--requirepass", password, ...settings]);
      child.stdout.on("data", (text) => {
        log += text;
        if (log.includes("Ready to accept connections")) resolve(undefined);
      });
      child.on("exit", () => reject(new Error(`redis-server did not start:\n${log}`)));
    });
  const kill = async () => {
    if (child.kill("SIGKILL")) await once(child, "exit");
  };
  await start();
  const client = new Redis({ host: "127.0.0.1", port, password, maxRetriesPerRequest: null, retryStrategy: () => 50 });
  client.on("error", () => {});
  return {
    url: `redis://127.0.0.1:${port}`,
    client,
    start,
    kill,
    signal: (name) => child.kill(name),
    /** A figure that INFO reports. */
    figure: async (name) => Number(new RegExp(`^${name}[:=]([\\d.]+)`, "m").exec(await client.info("everything"))?.[1]),
    async remove() {
      client.disconnect();
      await kill();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
