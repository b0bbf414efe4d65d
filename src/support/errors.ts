/**
 * Bad input. The message names the argument, or the file and line, and the cause.
 *
 * @example
 * ```ts
 * import { solve, TamisError } from "tamis";
 *
 * try {
 *   solve(42 as never);
 * } catch (error) {
 *   if (error instanceof TamisError) console.log(error.message);
 * }
 * ```
 */
export class TamisError extends Error {
  override readonly name = "TamisError";
}

/** The input is sound, but the method asked for does not take such a problem. */
export class Refusal extends TamisError {}
