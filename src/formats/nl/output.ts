import { TamisError } from "../../support/errors.js";
import { withCapacity } from "../../support/growable.js";

const lineFeed = 10;
const space = 32;

/** Collects the items of a text .nl file as bytes, since a large file would not fit in a string. */
export class NlOutput {
  private bytes: Uint8Array = new Uint8Array(4096);
  private length = 0;

  /** A line of a key, which may be empty, and up to two numbers. */
  line(key: string, first?: number, second?: number): void {
    this.append(key);
    if (first !== undefined) this.appendNumber(first);
    if (second !== undefined) {
      this.bytes[this.length++] = space;
      this.appendNumber(second);
    }
    this.bytes[this.length++] = lineFeed;
  }

  finish(): Uint8Array {
    return this.bytes.slice(0, this.length);
  }

  private appendNumber(value: number): void {
    if (Number.isNaN(value)) throw new TamisError("the model holds a coefficient, bound or start value that is NaN");
    // JavaScript prints the shortest digits that read back as the same double.
    this.append(String(value));
  }

  /** Leaves room for one more byte. */
  private append(text: string): void {
    if (this.length + text.length >= this.bytes.length)
      this.bytes = withCapacity(this.bytes, this.length + text.length + 1);
    for (let k = 0; k < text.length; k++) this.bytes[this.length++] = text.charCodeAt(k);
  }
}
