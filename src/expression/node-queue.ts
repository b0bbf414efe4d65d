/**
 * A set of whole numbers below a limit, taken out largest first. It is a bitmap with a second one that marks its
 * nonzero words, which is several times faster than a heap when many of the numbers are present.
 */
export class NodeQueue {
  size = 0;
  private readonly words: Int32Array;
  private readonly summary: Int32Array;
  /** No later word of the summary is nonzero. */
  private top = 0;

  constructor(limit: number) {
    this.words = new Int32Array((limit >> 5) + 1);
    this.summary = new Int32Array((limit >> 10) + 1);
  }

  clear(): void {
    this.words.fill(0);
    this.summary.fill(0);
    this.size = 0;
  }

  add(node: number): void {
    const word = node >> 5;
    if (this.words[word] & (1 << node)) return;
    this.words[word] |= 1 << node;
    this.summary[word >> 5] |= 1 << word;
    this.top = Math.max(this.top, word >> 5);
    this.size++;
  }

  /** The set must not be empty. */
  takeLargest(): number {
    const { words, summary } = this;
    while (summary[this.top] === 0) this.top--;
    const word = 32 * this.top + 31 - Math.clz32(summary[this.top]);
    const node = 32 * word + 31 - Math.clz32(words[word]);
    words[word] ^= 1 << node;
    if (words[word] === 0) summary[this.top] ^= 1 << word;
    this.size--;
    return node;
  }
}
