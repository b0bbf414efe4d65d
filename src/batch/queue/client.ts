import { randomUUID } from "node:crypto";
import { setImmediate, setTimeout } from "node:timers/promises";
import type { Queue } from "bullmq";
import type { Redis } from "ioredis";
import { pastLimit } from "../../formats/limits.js";
import { TamisError } from "../../support/errors.js";
import { type Executor, failure, type Job, parseOutcome } from "../job.js";
import { watch } from "../silence-watch.js";
import type { Outcome } from "../types.js";
import { parseAddress, type RedisAddress, safeMessage } from "./address.js";
import { briefly, connect, loadLibraries } from "./connection.js";
import { answersKey, type Envelope, modelKey, QUEUE, seal } from "./protocol.js";

/** The longest value that Redis takes by default. */
const LARGEST_MODEL = 2 ** 29;
const AUDIT_SECONDS = 3;
/** How long the models, and so the jobs, of a batch outlive its process. */
const LEASE_SECONDS = 60;
const OUTAGE_SECONDS = 30;
const ANSWERS_PER_READ = 500;

interface Pending {
  readonly job: Job;
  readonly resolve: (outcome: Outcome) => void;
  readonly reject: (error: unknown) => void;
  /** The audit that was last begun when the job was sent. */
  sentAfter: number;
}

/**
 * Sends jobs to a BullMQ queue and collects the answers. Redis may lose a job, a model or an answer, and may run a job
 * twice. So this side alone knows what is owed: it takes the first answer to each job, and sends again what is gone.
 */
export class QueueClient implements Executor {
  readonly capacity = 4096;
  private readonly batch = randomUUID();
  private readonly pending = new Map<number, Pending>();
  /** By digest: the models that are in Redis, as far as we know. */
  private readonly models = new Map<string, Uint8Array>();
  private readonly closing = new AbortController();
  private readonly stopWatching: () => void;
  private unsent: number[] = [];
  private jobCount = 0;
  private auditCount = 0;
  private hasHeard = false;
  private hasAnswers = false;
  private error?: TamisError;

  static async open(url: string, onNotice: (message: string) => void = () => {}): Promise<QueueClient> {
    const address = parseAddress(url);
    const { bullmq } = await loadLibraries();
    const redis = await connect(address);
    const queue = new bullmq.Queue<Envelope>(QUEUE.name, {
      connection: redis,
      prefix: QUEUE.prefix,
      // Nothing reads BullMQ's events.
      streams: { events: { maxLen: 100 } },
      defaultJobOptions: { removeOnComplete: true, removeOnFail: { age: 3600 } },
    });
    return new QueueClient(address, redis, redis.duplicate(), queue, onNotice);
  }

  private constructor(
    private readonly address: RedisAddress,
    private readonly redis: Redis,
    /** A connection of its own, since it blocks. */
    private readonly reader: Redis,
    private readonly queue: Queue<Envelope>,
    private readonly onNotice: (message: string) => void,
  ) {
    // An outage shows as silence, and any other error in the command that met it.
    reader.on("error", () => {});
    queue.on("error", () => {});
    redis.once("reconnecting", () => onNotice(`Lost Redis at ${address.label}. Trying for ${OUTAGE_SECONDS} s.`));
    const hasHeard = (): boolean => {
      const answer = this.hasHeard;
      this.hasHeard = false;
      return answer;
    };
    this.stopWatching = watch(OUTAGE_SECONDS, hasHeard, () => this.fail(`no answer for ${OUTAGE_SECONDS} s`));
    this.inBackground(this.readAnswers());
    this.inBackground(this.auditRegularly());
  }

  solve(job: Job, model: Uint8Array): Promise<Outcome> {
    if (this.error) return Promise.reject(this.error);
    if (model.length > LARGEST_MODEL) {
      const cause = pastLimit("for a queue, the model has", LARGEST_MODEL, "bytes");
      return Promise.resolve(failure("input", `${job.file}: ${cause}.`));
    }
    // Commands on one connection run in order, so the model is there before its job.
    if (!this.models.has(job.model)) this.store(job.model, model);
    return new Promise((resolve, reject) => {
      this.pending.set(this.jobCount, { job, resolve, reject, sentAfter: this.auditCount });
      this.send(this.jobCount++);
    });
  }

  async close(): Promise<void> {
    this.closing.abort();
    this.stopWatching();
    this.reader.disconnect();
    const keys = [...this.models.keys()].map((digest) => modelKey(this.batch, digest));
    const removals = [...this.pending.keys()].map((number) => this.queue.remove(this.idOf(number)));
    await briefly(Promise.all([this.redis.unlink(answersKey(this.batch), ...keys), ...removals]));
    await briefly(this.queue.close());
    this.redis.disconnect();
  }

  private idOf(number: number): string {
    return `${this.batch}-${number}`;
  }

  private inBackground(work: Promise<unknown>): void {
    work.catch((error) => this.fail(safeMessage(error, this.address)));
  }

  private fail(cause: string): void {
    if (this.closing.signal.aborted) return;
    this.error ??= new TamisError(`The queue at ${this.address.label} failed: ${cause}`);
    for (const { reject } of this.pending.values()) reject(this.error);
  }

  private store(digest: string, model: Uint8Array): void {
    this.models.set(digest, model);
    const bytes = Buffer.from(model.buffer, model.byteOffset, model.length);
    this.inBackground(this.redis.set(modelKey(this.batch, digest), bytes, "EX", LEASE_SECONDS));
  }

  /** The jobs of one turn of the event loop go in one request. */
  private send(number: number): void {
    if (this.unsent.push(number) === 1) this.inBackground(setImmediate().then(() => this.flush()));
  }

  private async flush(): Promise<void> {
    const jobs = this.unsent.flatMap((number) => {
      const entry = this.pending.get(number);
      if (!entry) return [];
      entry.sentAfter = this.auditCount;
      // BullMQ ignores a job whose ID it already has.
      return { name: "solve", data: seal(this.batch, number, entry.job), opts: { jobId: this.idOf(number) } };
    });
    this.unsent = [];
    if (!this.closing.signal.aborted) await this.queue.addBulk(jobs);
  }

  private settle(number: number, outcome: Outcome): void {
    this.pending.get(number)?.resolve(outcome);
    this.pending.delete(number);
  }

  private async readAnswers(): Promise<void> {
    const key = answersKey(this.batch);
    while (!this.closing.signal.aborted) {
      const first = await this.reader.blpop(key, 1);
      this.hasHeard = true;
      if (!first) continue;
      this.hasAnswers = true;
      for (const answer of [first[1], ...((await this.reader.lpop(key, ANSWERS_PER_READ)) ?? [])]) {
        const space = answer.indexOf(" ");
        this.settle(Number(answer.slice(0, space)), parseOutcome(answer.slice(space + 1)));
      }
    }
  }

  private async auditRegularly(): Promise<void> {
    for (;;) {
      await setTimeout(1000 * AUDIT_SECONDS, undefined, { signal: this.closing.signal });
      this.auditCount++;
      await this.auditModels();
      await this.auditJobs();
      if (this.auditCount === 1 && !this.hasAnswers && (await this.queue.getActiveCount()) === 0) {
        this.onNotice(`Waiting for a worker. Start one with: tamis worker --queue ${this.address.label}`);
      }
    }
  }

  /** Renews the lease of each model in use, stores it again if it is gone, and removes the others. */
  private async auditModels(): Promise<void> {
    const used = new Set(Array.from(this.pending.values(), ({ job }) => job.model));
    const audits = [...this.models].map(async ([digest, model]) => {
      const key = modelKey(this.batch, digest);
      if (!used.has(digest)) {
        this.models.delete(digest);
        await this.redis.unlink(key);
      } else if ((await this.redis.expire(key, LEASE_SECONDS)) === 0) this.store(digest, model);
    });
    await Promise.all(audits);
  }

  /** Finds the jobs that will never be answered: those that Redis has lost, and those that BullMQ has given up. */
  private async auditJobs(): Promise<void> {
    const old = [...this.pending].filter(([, { sentAfter }]) => sentAfter < this.auditCount - 1);
    const audits = old.map(async ([number, { job }]) => {
      const id = this.idOf(number);
      const [name, failedReason] = await this.redis.hmget(this.queue.toKey(id), "name", "failedReason");
      if (name === null) return this.send(number);
      if (failedReason === null) return;
      const reason = failedReason.includes("stalled") ? "each worker that took the job died" : failedReason;
      this.settle(number, failure("crash", `${job.file}: ${reason}.`));
      await this.queue.remove(id);
    });
    await Promise.all(audits);
  }
}
