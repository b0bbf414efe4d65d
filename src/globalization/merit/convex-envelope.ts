import { dominates, type Measures, pairOf } from "../filter/filter.js";

/**
 * A falling convex chain of (violation, objective) pairs, under which a trial must lie. Each piece is a merit function
 * with a weight of its own. Gomes (2007), Section 2. An envelope never changes; its methods return new ones.
 */
export class ConvexEnvelope {
  constructor(
    /** γ_s: how fast the envelope falls beyond its last pair. */
    private readonly tailSlope: number,
    /** In order of rising violation. */
    readonly pairs: readonly Measures[] = [],
  ) {}

  /** With one more pair, and without those on or above the chain. Departure: dominated ones go too, so it never rises. */
  including(added: Measures): ConvexEnvelope {
    const sorted = [...this.pairs, pairOf(added)].sort(
      (a, b) => a.violation - b.violation || a.objective - b.objective,
    );
    const chain: Measures[] = [];
    for (const pair of sorted) {
      if (chain.length > 0 && dominates(chain[chain.length - 1], pair)) continue;
      while (chain.length > 1) {
        const [left, middle] = chain.slice(-2);
        if (middle.objective < interpolate(left, pair, middle.violation)) break;
        chain.pop();
      }
      chain.push(pair);
    }
    return new ConvexEnvelope(this.tailSlope, chain);
  }

  /** Each pair moved south-west: left by `least.violation` or `share` of its own, whichever is more; (10) and (11). */
  shifted(least: Measures, share: number): ConvexEnvelope {
    const pairs = this.pairs.map(({ violation, objective }) => {
      const shift = Math.max(least.violation, share * violation);
      return { violation: violation - shift, objective: objective - Math.max(least.objective, shift) };
    });
    return new ConvexEnvelope(this.tailSlope, pairs);
  }

  /** P(φ). */
  heightAt(violation: number): number {
    const [left, right] = this.pieceAt(violation);
    if (!left) return Infinity;
    return right ? interpolate(left, right, violation) : left.objective - this.tailSlope * (violation - left.violation);
  }

  /** The θ for which θ·f + (1 − θ)·φ is level along the piece at this violation; (9) and (13). */
  weightAt(violation: number): number {
    const [left, right] = this.pieceAt(violation);
    if (!left) return 0;
    return 1 / (1 + (right ? (left.objective - right.objective) / (right.violation - left.violation) : this.tailSlope));
  }

  private pieceAt(violation: number): [Measures | undefined, Measures | undefined] {
    const next = this.pairs.findIndex((pair) => violation < pair.violation);
    return next < 0 ? [this.pairs.at(-1), undefined] : [next > 0 ? this.pairs[next - 1] : undefined, this.pairs[next]];
  }
}

function interpolate(left: Measures, right: Measures, violation: number): number {
  const share = (violation - left.violation) / (right.violation - left.violation);
  return left.objective + share * (right.objective - left.objective);
}
