import { isIP } from "node:net";
import type { Redis } from "ioredis";
import { TamisError } from "../../support/errors.js";
import { type RedisAddress, safeMessage } from "./address.js";

const CONNECT_SECONDS = 5;
const FAREWELL_SECONDS = 2;

interface Libraries {
  readonly bullmq: Pick<typeof import("bullmq"), "Queue" | "Worker">;
  readonly ioredis: Pick<typeof import("ioredis"), "Redis">;
}

/** Both are optional peer dependencies, so this is the only place that loads them. */
export async function loadLibraries(): Promise<Libraries> {
  try {
    return { bullmq: await import("bullmq"), ioredis: await import("ioredis") };
  } catch (error) {
    if (!(error as NodeJS.ErrnoException).code?.endsWith("MODULE_NOT_FOUND")) throw error;
    throw new TamisError(
      'A queue needs two packages that Tamis does not install. Run "npm install bullmq@6 ioredis@6" where Tamis is ' +
        "installed.",
      { cause: error },
    );
  }
}

/**
 * Fails within seconds if Redis is not there or refuses us. Once made, the connection comes back by itself after an
 * outage, and commands wait for it.
 */
export async function connect(address: RedisAddress): Promise<Redis> {
  const { ioredis } = await loadLibraries();
  const { host, port, db, username, password } = address;
  const redis = new ioredis.Redis({
    ...{ host, port, db, username, password },
    tls: address.isSecure ? { servername: isIP(host) ? undefined : host } : undefined,
    protocol: 2,
    connectTimeout: 2000 * CONNECT_SECONDS,
    disconnectTimeout: 100,
    keepAlive: 10_000,
    maxRetriesPerRequest: null,
    retryStrategy: (attempt: number) => Math.min(100 * attempt, 1000),
  });
  let timer: NodeJS.Timeout | undefined;
  try {
    await new Promise((resolve, reject) => {
      timer = setTimeout(reject, 1000 * CONNECT_SECONDS, new Error(`no answer in ${CONNECT_SECONDS} s`));
      // The listener stays, so that the errors of a later outage are not printed.
      redis.on("error", reject).ping().then(resolve, reject);
    });
    return redis;
  } catch (error) {
    redis.disconnect();
    // With no cause, because an error of the client holds the command, password and all.
    throw new TamisError(`Cannot connect to Redis at ${address.label}: ${safeMessage(error, address)}`);
  } finally {
    clearTimeout(timer);
  }
}

/** Gives tidying up a moment, and no more: during an outage it would wait for ever. */
export async function briefly(work: Promise<unknown>): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise((resolve) => (timer = setTimeout(resolve, 1000 * FAREWELL_SECONDS)));
  await Promise.race([work.catch(() => {}), timeout]);
  clearTimeout(timer);
}
