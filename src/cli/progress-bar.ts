import type { Terminal } from "./terminal.js";

export interface ProgressBar {
  update(done: number, solved: number): void;
  /** Clears the bar for something that writes to the screen. The bar comes back below it. */
  above(write: () => void): void;
  /** Writes a line to standard output. */
  print(line: string): void;
  stop(): void;
}

/** A bar on standard error, if that is a screen. */
export async function startProgress(total: number, terminal: Terminal): Promise<ProgressBar> {
  if (!process.stderr.isTTY) return { update() {}, above: (write) => write(), print: terminal.print, stop() {} };
  const { SingleBar } = await import("cli-progress");
  const bar = new SingleBar({
    format: "{bar} {value}/{total} jobs, {solved} solved, {duration_formatted}",
    barsize: 30,
    barCompleteChar: "█",
    barIncompleteChar: "░",
    clearOnComplete: true,
    forceRedraw: true,
    // Otherwise it turns off the terminal's wrapping, which a killed process would leave off.
    linewrap: true,
  });
  bar.start(total, 0, { solved: 0 });
  const above = (write: () => void): void => {
    process.stderr.write("\r\u001b[K");
    write();
    // The bar ends by clearing the line where the cursor was last saved, which must not be the one just written.
    process.stderr.write("\u001b7");
  };
  return {
    update: (done, solved) => bar.update(done, { solved }),
    above,
    print: (line) => (process.stdout.isTTY ? above(() => terminal.print(line)) : terminal.print(line)),
    stop: () => bar.stop(),
  };
}
