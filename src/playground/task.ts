import type { Pair } from "../report/html/views.js";

/** What `text` is: a typed model, a SIF file, nothing (a .nl file is not for editing), or a formula to fit. */
export const KINDS = ["model", "sif", "nl", "fit"] as const;

/** All that the page asks of the solver, and all that a link carries. It is data, and no part of it is ever run. */
export interface Task {
  readonly kind: (typeof KINDS)[number];
  /** What the editor holds. */
  readonly text: string;
  readonly methods: readonly string[];
  readonly fileName?: string;
  /** A .nl file, or a table. */
  readonly contents?: Uint8Array;
  /** The .row and .col files that came with a .nl file. */
  readonly rowNames?: string;
  readonly columnNames?: string;
  /** A start that was chosen on the contours, in place of the model's own. */
  readonly start?: Pair;
}
