// All that a command needs for `--report`. The executable's bundle leaves this module out.
import { htmlReport } from "../report/html/node/html-report.js";
import type { ReportRecord } from "../report/html/report-view.js";
import { writeAtomically } from "./files.js";

export { fitView } from "../report/html/fit-view.js";
export { Recorder } from "../report/html/recorder.js";
export type { ReportRecord };

/** Writes one self-contained page about these solves. Of each, only `file` and `result` are needed. */
export function writeReport(path: string, records: readonly ReportRecord[]): void {
  writeAtomically(path, htmlReport(records));
}
