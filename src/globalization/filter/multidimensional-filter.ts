import { norm2 } from "../../linalg/vector.js";

/** A gradient or a residual as a filter keeps it. */
export interface Profile {
  /** The magnitudes of its components, or the norms of groups of them, raised to the envelope's power. */
  readonly components: Float64Array;
  readonly norm: number;
}

/** What it takes to clear an entry: some component with trialⱼ − entryⱼ ≤ φ·allowance. */
export interface VectorEnvelope {
  readonly power: number;
  allowance(trial: Profile, entry: Profile): number;
  /** Whether a new entry replaces those that it clears in every component, and not those that it is below in all. */
  readonly prunesByAllowance: boolean;
}

/** |gⱼ| ≤ |entryⱼ| − γ‖entry‖: Gould, Sainvitu and Toint (2005), eq. (2.5). */
export function marginEnvelope(margin: number): VectorEnvelope {
  return { power: 1, allowance: (_, entry) => -margin * entry.norm, prunesByAllowance: false };
}

export interface PowerEnvelopeConstants {
  /** μ₁ < μ₂. */
  readonly normPower: number;
  readonly componentPower: number;
  /** λ₁ < λ₂. */
  readonly entryWeight: number;
  readonly trialWeight: number;
}

/** θⱼ^μ₂ + λ₂‖θ‖^μ₁ ≤ entryⱼ^μ₂ + λ₁‖entry‖^μ₁, which keeps a filter finite: Fatemi and Mahdavi-Amiri (2013), eq. (3.3). */
export function powerEnvelope(constants: PowerEnvelopeConstants): VectorEnvelope {
  const { normPower, componentPower, entryWeight, trialWeight } = constants;
  return {
    power: componentPower,
    allowance: (trial, entry) => entryWeight * entry.norm ** normPower - trialWeight * trial.norm ** normPower,
    prunesByAllowance: true,
  };
}

export interface FilterLimits {
  /** How many groups of consecutive components to form. 0, or as many as there are components, means none. */
  readonly groups: number;
  /** The most entries. A full filter accepts nothing. */
  readonly capacity: number;
}

/** However large the capacity, the entries hold about this many numbers at most (64 MB), or else a few vectors. */
const STORED_NUMBERS = 2 ** 23;
const FEWEST_ENTRIES = 16;

/** How many components the filter sees in a vector of this length. */
export function filterWidth(length: number, { groups }: Pick<FilterLimits, "groups">): number {
  return groups > 0 ? Math.min(groups, length) : length;
}

/** Vectors that later iterates must improve on in at least one component (Gould, Leyffer and Toint 2004). */
export class MultidimensionalFilter {
  /** The most entries that it has held. */
  largestSize = 0;
  private entries: Profile[] = [];

  constructor(
    private readonly envelope: VectorEnvelope,
    private readonly limits: FilterLimits = { groups: 0, capacity: Infinity },
  ) {}

  get size(): number {
    return this.entries.length;
  }

  get isFull(): boolean {
    const { size, entries, limits } = this;
    return size >= limits.capacity || (size >= FEWEST_ENTRIES && size * entries[0].components.length >= STORED_NUMBERS);
  }

  profileOf(vector: Float64Array): Profile {
    const width = filterWidth(vector.length, this.limits);
    const components = new Float64Array(width);
    const boundary = (group: number): number => Math.floor((group * vector.length) / width);
    const { power } = this.envelope;
    for (let j = 0; j < width; j++) {
      const size = width === vector.length ? Math.abs(vector[j]) : norm2(vector.subarray(boundary(j), boundary(j + 1)));
      components[j] = power === 1 ? size : size ** power;
    }
    return { components, norm: norm2(vector) };
  }

  /**
   * `dwindling` is φ(α), which thins the envelope for a short step. The test is on differences, so that a margin
   * below the rounding of the components still refuses a vector that has not changed.
   */
  accepts(trial: Profile, dwindling = 1): boolean {
    if (this.isFull || !(trial.norm < Infinity)) return false;
    return this.entries.every((entry) => {
      const allowance = dwindling * this.envelope.allowance(trial, entry);
      const { components } = trial;
      for (let j = 0; j < components.length; j++) if (components[j] - entry.components[j] <= allowance) return true;
      return false;
    });
  }

  /** Adds an entry and drops those that it makes redundant. */
  add(profile: Profile, dwindling = 1): void {
    const { envelope } = this;
    const { components } = profile;
    this.entries = this.entries.filter((entry) => {
      const allowance = envelope.prunesByAllowance ? dwindling * envelope.allowance(profile, entry) : -Number.MIN_VALUE;
      for (let j = 0; j < components.length; j++) if (components[j] - entry.components[j] > allowance) return true;
      return false;
    });
    this.largestSize = Math.max(this.largestSize, this.entries.push(profile));
  }

  clear(): void {
    this.entries = [];
  }
}
