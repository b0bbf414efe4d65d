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
  /** Characters of the expressions of a function part. */
  readonly sifExpressionLength: number;
  /** Operations in all elements and groups together. */
  readonly sifOperations: number;
}

export const defaultLimits: ReadLimits = {
  textBytes: 2 ** 28,
  nlBytes: 2 ** 30,
  variables: 10_000_000,
  sifNesting: 1000,
  nlNesting: 10_000_000,
  sifLoopCards: 100_000,
  sifWork: 150_000_000,
  sifExpressionLength: 5_000_000,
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
