import { writeSync } from "node:fs";
import { printable } from "../report/table.js";
import { fileError } from "./files.js";

/** Where a command's words go, and what it leaves behind. */
export interface Terminal {
  /** Writes a line to standard output. */
  readonly print: (line: string) => void;
  /** Writes a line to standard error. */
  readonly warn: (line: string) => void;
  /** The reader of standard output has gone, as `head` does. */
  isClosed: boolean;
  exitCode: number;
  readonly environment: Readonly<Record<string, string | undefined>>;
}

export const EXIT = { success: 0, unsolved: 1, badInput: 2, fault: 70 } as const;

/**
 * Writes all of the text now, and says whether anybody is reading. A solve never returns to the event loop, so a
 * stream would hold the log back when a pipe is full, and would report a closed pipe only at the end.
 */
function writeNow(descriptor: 1 | 2, text: string): boolean {
  if (process.platform === "win32") {
    // Only the streams translate UTF-8 for a Windows console.
    const stream = descriptor === 1 ? process.stdout : process.stderr;
    if (stream.listenerCount("error") === 0) stream.on("error", () => {});
    stream.write(text);
    return stream.writable;
  }
  const bytes = Buffer.from(text);
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "EPIPE" || code === "ECONNRESET" || (descriptor === 2 && code !== "EAGAIN")) return false;
      if (code !== "EAGAIN") throw fileError("write", "standard output", error);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
  return true;
}

export function processTerminal(): Terminal {
  const terminal: Terminal = {
    print(line) {
      terminal.isClosed ||= !writeNow(1, `${line}\n`);
    },
    warn: (line) => void writeNow(2, `${line}\n`),
    isClosed: false,
    exitCode: EXIT.success,
    environment: process.env,
  };
  return terminal;
}

/** Runs a program and gives its exit code. Only a fault of ours shows a stack trace. */
export async function exitCodeOf(terminal: Terminal, run: () => Promise<void>): Promise<number> {
  try {
    await run();
    return terminal.exitCode;
  } catch (error) {
    const { name, message, stack, syscall } = Object(error) as NodeJS.ErrnoException;
    // By name, because a model's module brings its own copy of the library.
    if (name === "TamisError" || syscall !== undefined) {
      terminal.warn(`tamis: ${message.split("\n").map(printable).join("\n")}`);
      return EXIT.badInput;
    }
    terminal.warn(`tamis: internal error. Please report it, with the model.\n${stack ?? error}`);
    return EXIT.fault;
  }
}
