import type { Redis } from "ioredis";
import { digestOf, failureFrom, type Job } from "../job.js";
import { damaged } from "../model-container.js";
import { ThreadPool } from "../thread-pool.js";
import type { Outcome } from "../types.js";
import { parseAddress, safeMessage } from "./address.js";
import { briefly, connect, loadLibraries } from "./connection.js";
import { answersKey, type Envelope, modelKey, QUEUE, unseal } from "./protocol.js";

/** A job that was running on more dying workers than this is taken to be the cause. */
const MOST_RETRIES = 3;
/** How long answers wait for a batch that may be gone. */
const ANSWER_SECONDS = 3600;

export interface WorkerSettings {
  readonly threads: number;
  /** The seconds after which the jobs of a silent worker go to another. */
  readonly lockTime: number;
  readonly log: (line: string) => void;
  /** Asks the worker to finish the jobs that it has begun, and then to return. */
  readonly signal: AbortSignal;
}

/** Answers jobs. Solves run on threads, which leaves this one free to renew their locks however long they take. */
class JobServer {
  /** The latest model, which the jobs of a sweep or a multistart share. */
  private latest?: { readonly digest: string; readonly bytes: Uint8Array };
  private isClosed = false;

  constructor(
    private readonly redis: Redis,
    private readonly pool: ThreadPool,
    private readonly settings: WorkerSettings,
  ) {}

  /** The answer is sent before BullMQ marks the job as done: a death in between repeats the job, and loses nothing. */
  async serve(envelope: Envelope): Promise<void> {
    const outcome = await this.outcomeOf(envelope).catch((error) => failureFrom(error, "On a worker"));
    if (!outcome || this.isClosed) return;
    if (outcome.status === "error") this.settings.log(outcome.message);
    const key = answersKey(envelope.batch);
    await Promise.all([
      this.redis.rpush(key, `${envelope.number} ${JSON.stringify(outcome)}`),
      this.redis.expire(key, ANSWER_SECONDS),
    ]);
  }

  /** A job that this cuts short has not crashed, so it gets no answer, and is solved elsewhere. */
  close(): Promise<void> {
    this.isClosed = true;
    return this.pool.close();
  }

  /** Undefined if the job's model is gone. A batch that still wants the job sends it again. */
  private async outcomeOf(envelope: Envelope): Promise<Outcome | undefined> {
    const job = unseal(envelope);
    const key = modelKey(envelope.batch, job.model);
    const model = await this.fetchModel(key, job);
    if (!model || this.isClosed) return undefined;
    const unwanted = new AbortController();
    let absences = 0;
    const checkLease = async (): Promise<void> => {
      // After a loss of data, a living batch needs a few seconds to store its model again.
      absences = (await this.redis.exists(key)) ? 0 : absences + 1;
      if (absences === 3) unwanted.abort();
    };
    const timer = setInterval(() => this.redis.status === "ready" && checkLease().catch(() => {}), 2000);
    const outcome = await this.pool.solve(job, model, unwanted.signal);
    clearInterval(timer);
    return unwanted.signal.aborted ? undefined : outcome;
  }

  private async fetchModel(key: string, { model: digest }: Job): Promise<Uint8Array | undefined> {
    const { latest } = this;
    if (latest?.digest === digest) return (await this.redis.exists(key)) ? latest.bytes : undefined;
    const stored = await this.redis.getBuffer(key);
    if (!stored) return undefined;
    if (digestOf(stored) !== digest) throw damaged("it does not match its digest");
    // A copy, since the client's buffer may be a view of a far larger one.
    this.latest = { digest, bytes: new Uint8Array(stored) };
    return this.latest.bytes;
  }
}

/** Serves the queue until the signal aborts. It outlasts any outage of Redis after the first connection. */
export async function serveQueue(url: string, settings: WorkerSettings): Promise<void> {
  const { threads, lockTime, log, signal } = settings;
  const address = parseAddress(url);
  const { bullmq } = await loadLibraries();
  const redis = await connect(address);
  const server = new JobServer(redis, new ThreadPool(threads), settings);
  const running = new Set<Promise<void>>();
  const serve = ({ data }: { data: Envelope }): Promise<void> => {
    const work = server.serve(data).finally(() => running.delete(work));
    running.add(work);
    return work;
  };
  const worker = new bullmq.Worker<Envelope>(QUEUE.name, serve, {
    connection: redis,
    prefix: QUEUE.prefix,
    concurrency: threads,
    lockDuration: Math.ceil(1000 * lockTime),
    stalledInterval: Math.ceil((1000 * lockTime) / 3),
    maxStalledCount: MOST_RETRIES,
    runRetryDelay: 1000,
  });

  let isLost = false;
  redis.on("reconnecting", () => {
    if (!isLost) log(`Lost Redis at ${address.label}. Trying again.`);
    isLost = true;
  });
  redis.on("ready", () => {
    if (isLost) log("Redis is back.");
    isLost = false;
  });
  let lastMessage = "";
  worker.on("error", (error) => {
    const message = safeMessage(error, address);
    if (!isLost && message !== lastMessage) log(message);
    lastMessage = message;
  });
  log(`Serving ${address.label} with ${threads} ${threads === 1 ? "thread" : "threads"}.`);

  if (!signal.aborted) await new Promise((resolve) => signal.addEventListener("abort", resolve));
  const closed = worker.close();
  while (running.size > 0 && !isLost) await briefly(Promise.allSettled(running));
  await briefly(closed);
  await server.close();
  redis.disconnect();
}
