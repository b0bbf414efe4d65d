/** Thrown for a value that has been ordered and has not arrived. Whoever reads it pauses, and then reads again. */
export class Pending extends Error {}

/** The value, or undefined if it has been ordered and has not arrived. */
export function ifReady<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof Pending) return undefined;
    throw error;
  }
}
