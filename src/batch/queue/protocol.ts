import { isRecord } from "../../support/arguments.js";
import { TamisError } from "../../support/errors.js";
import type { Job } from "../job.js";

/** Every key in Redis begins with the prefix. */
export const QUEUE = { prefix: "tamis", name: "jobs" } as const;

const JOB_FORMAT = 1;

/** A job as it lies in the queue. `batch` and `number` say where its answer goes, and stay in every format. */
export interface Envelope {
  readonly format: number;
  readonly batch: string;
  readonly number: number;
  /** The `Job` in JSON. */
  readonly job: string;
}

/** A model's bytes. The key is also a lease: a job whose model is gone is no longer wanted. */
export function modelKey(batch: string, digest: string): string {
  return `${QUEUE.prefix}:model:${batch}:${digest}`;
}

/** A list of answers, each a job's number, a space and its outcome in JSON. */
export function answersKey(batch: string): string {
  return `${QUEUE.prefix}:answers:${batch}`;
}

export function seal(batch: string, number: number, job: Job): Envelope {
  // JSON would turn an infinite limit into null.
  const keepInfinity = (_: string, value: unknown): unknown =>
    value === Infinity || value === -Infinity ? { infinity: [Math.sign(value)] } : value;
  return { format: JOB_FORMAT, batch, number, job: JSON.stringify(job, keepInfinity) };
}

export function unseal({ format, job: text }: Envelope): Job {
  if (format !== JOB_FORMAT) {
    throw new TamisError(`This worker reads jobs of format ${JOB_FORMAT}. Use one version of Tamis everywhere.`);
  }
  const job = JSON.parse(text, (_, value) => (Array.isArray(value?.infinity) ? value.infinity[0] * Infinity : value));
  const isSound =
    isRecord(job) &&
    [job.file, job.model].every((field) => typeof field === "string") &&
    [job.parameters, job.options].every(isRecord) &&
    Number.isInteger(job.start) &&
    (job.start as number) >= 0 &&
    typeof job.hangLimit === "number" &&
    job.hangLimit > 0;
  if (!isSound) throw new TamisError("The job is damaged.");
  return job as unknown as Job;
}
