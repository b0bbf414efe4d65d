import { appendFileSync, closeSync, fstatSync, fsyncSync, ftruncateSync, openSync, readSync } from "node:fs";
import { fileError } from "../cli/files.js";
import { pastLimit } from "../formats/limits.js";
import { describe, isRecord } from "../support/arguments.js";
import { TamisError } from "../support/errors.js";
import { parseOutcome } from "./job.js";
import type { BatchRecord } from "./types.js";

const CHUNK_BYTES = 2 ** 20;
/** Nearly the longest string that V8 can hold. */
const LONGEST_LINE = 500_000_000;
const OPENING = '{"batch":';

interface Place {
  readonly offset: number;
  readonly length: number;
}

/**
 * Records as JSON, one to a line, and only ever appended. An interruption can therefore damage only the last line,
 * which the next run drops. The last record with a key is the one that stands.
 */
export class ResultsFile {
  private readonly descriptor: number;
  /** Where the records of earlier runs lie. They may be too many to keep. */
  private readonly places = new Map<string, Place>();

  constructor(private readonly path: string) {
    this.descriptor = this.writing(() => openSync(path, "a+"));
    try {
      if (!fstatSync(this.descriptor).isFile()) throw new TamisError(`Cannot write ${path}: it is not a file.`);
      this.writing(() => this.scan());
    } catch (error) {
      closeSync(this.descriptor);
      throw error;
    }
  }

  /** The record that an earlier run left for this job. */
  find(key: string): BatchRecord | undefined {
    const place = this.places.get(key);
    return place && (parseOutcome(this.text(place)) as BatchRecord);
  }

  append(record: BatchRecord): void {
    this.writing(() => appendFileSync(this.descriptor, `${JSON.stringify(record)}\n`));
  }

  close(): void {
    try {
      this.writing(() => fsyncSync(this.descriptor));
    } finally {
      closeSync(this.descriptor);
    }
  }

  private writing<Value>(work: () => Value): Value {
    try {
      return work();
    } catch (error) {
      throw error instanceof TamisError ? error : fileError("write", this.path, error);
    }
  }

  /** Trimmed, which also removes a byte-order mark and a carriage return. */
  private text({ offset, length }: Place): string {
    const bytes = Buffer.allocUnsafe(length);
    return bytes.toString("utf8", 0, readSync(this.descriptor, bytes, 0, length, offset)).trim();
  }

  private scan(): void {
    const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
    let [lineNumber, offset, position] = [1, 0, 0];
    for (;;) {
      const chunk = buffer.subarray(0, readSync(this.descriptor, buffer, 0, CHUNK_BYTES, position));
      if (chunk.length === 0) break;
      for (let end = chunk.indexOf(0x0a); end >= 0; end = chunk.indexOf(0x0a, end + 1)) {
        const place = { offset, length: position + end - offset };
        if (!this.index(place, lineNumber)) throw this.foreign(lineNumber);
        offset += place.length + 1;
        lineNumber++;
      }
      position += chunk.length;
      if (position - offset > LONGEST_LINE) {
        throw new TamisError(`${this.path}, line ${lineNumber}: ${pastLimit("it has", LONGEST_LINE, "bytes")}.`);
      }
    }
    if (position > offset) this.mendLastLine({ offset, length: position - offset }, lineNumber);
  }

  private mendLastLine(place: Place, lineNumber: number): void {
    if (this.index(place, lineNumber)) {
      appendFileSync(this.descriptor, "\n");
      return;
    }
    // After a power cut, a file system may show zeros for what it had not yet written.
    const text = this.text(place);
    const [written] = text.slice(0, OPENING.length).split("\0");
    const isOurs = OPENING.startsWith(written) && (written !== "" || lineNumber > 1);
    // With carriage returns for line ends, this "line" is many records, and must not be dropped.
    if (!isOurs || text.includes("\r")) throw this.foreign(lineNumber);
    // By path, because Windows does not shorten a file that is open for appending.
    const descriptor = openSync(this.path, "r+");
    ftruncateSync(descriptor, place.offset);
    closeSync(descriptor);
  }

  /** Notes where a record lies. False if the line is not JSON. */
  private index(place: Place, lineNumber: number): boolean {
    const text = this.text(place);
    if (text === "") return true;
    let record: unknown;
    try {
      record = JSON.parse(text);
    } catch {
      return false;
    }
    if (!isRecord(record) || record.batch === undefined) throw this.foreign(lineNumber);
    if (record.batch !== 1) {
      throw new TamisError(
        `${this.path}, line ${lineNumber}: the record has format ${describe(record.batch)}, and this version of ` +
          "Tamis reads format 1.",
      );
    }
    const isWhole = record.status === "error" || (Array.isArray(record.x) && isRecord(record.multipliers));
    const texts = [record.key, record.file, record.status, record.message];
    if (!isWhole || texts.some((field) => typeof field !== "string")) throw this.foreign(lineNumber);
    this.places.set(record.key as string, place);
    return true;
  }

  private foreign(lineNumber: number): TamisError {
    return new TamisError(
      `${this.path}, line ${lineNumber}: this is not a record of a batch, as JSON in UTF-8 and ended by a line feed. ` +
        "Remove the line, or name another file for the results.",
    );
  }
}
