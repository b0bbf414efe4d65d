/** What the readers refuse to go beyond. docs/formats.md says how far each lies above real use. */
export interface ReadLimits {
  /** Bytes of a file that is decoded as text: SIF, names, tables. */
  readonly textBytes: number;
  readonly nlBytes: number;
  readonly variables: number;
  /** Open loops, or unfinished operators and brackets, in a SIF file. */
  readonly sifNesting: number;
  /** Unfinished operators in a .nl expression. Some writers nest a long sum one level per term. */
  readonly nlNesting: number;
  /** Cards inside one outermost loop. */
  readonly sifLoopCards: number;
  /** Cards run, counting each pass of each loop. */
  readonly sifWork: number;
  /** Integer parameters, and cards that declare types. */
  readonly sifNames: number;
  /** Characters of a function part, without its G and H cards. */
  readonly sifFunctionLength: number;
  /** Operations in all elements and groups together. */
  readonly sifOperations: number;
}

export const defaultLimits: ReadLimits = {
  // One wide character makes the whole string take two bytes a character, and that must fit in a 512 MB heap.
  textBytes: 200 * 2 ** 20,
  nlBytes: 2 ** 30,
  variables: 10_000_000,
  sifNesting: 1000,
  nlNesting: 10_000_000,
  sifLoopCards: 100_000,
  sifWork: 100_000_000,
  sifNames: 100_000,
  sifFunctionLength: 2_000_000,
  sifOperations: 150_000_000,
};

export interface ReadOptions {
  /** How messages name the source. */
  readonly fileName?: string;
  readonly limits?: Partial<ReadLimits>;
}

/** A count with thousands separators, whatever the locale. */
export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** The cause to give for passing a limit: "the model has more than the limit of 10 variables". */
export function pastLimit(subject: string, limit: number, unit: string): string {
  return `${subject} more than the limit of ${formatCount(limit)} ${unit}`;
}
