// The script of a worker. It does one job at a time, and is stopped by being terminated.
import type { Job } from "../messages.js";
import { perform } from "./jobs.js";

addEventListener("message", ({ data }: MessageEvent<Job>) => perform(data, (reply) => postMessage(reply)));
