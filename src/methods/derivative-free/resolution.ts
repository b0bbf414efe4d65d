/** Up to this many significant digits, values have been rounded on their way, as by printing. */
const MOST_ROUNDED_DIGITS = 13;

/** Finds out from a function's values how coarsely they are rounded. Coarse values would make any point look critical. */
export class Resolution {
  /** The most significant digits, and the most decimal places, of any value. */
  private digits = 0;
  private places = -Infinity;
  private isSinglePrecision = true;
  private first?: number;
  private hasVaried = false;

  observe(value: number): void {
    if (!Number.isFinite(value)) return;
    this.first ??= value;
    this.hasVaried ||= value !== this.first;
    this.isSinglePrecision &&= Math.fround(value) === value;
    const [mantissa, exponent] = Math.abs(value).toExponential().replace(".", "").split("e");
    this.digits = Math.max(this.digits, mantissa.length);
    this.places = Math.max(this.places, mantissa.length - 1 - Number(exponent));
  }

  get isCoarse(): boolean {
    return this.hasVaried && (this.isSinglePrecision || this.digits <= MOST_ROUNDED_DIGITS);
  }

  /** The gap between the values that can occur near this one. */
  gap(value: number): number {
    const size = Math.abs(value);
    if (!this.isCoarse) return Number.EPSILON * size;
    const lastDigit = 10 ** (Math.floor(Math.log10(size)) + 1 - this.digits);
    return Math.max(lastDigit, 10 ** -this.places, this.isSinglePrecision ? size * 2 ** -23 : 0);
  }
}
