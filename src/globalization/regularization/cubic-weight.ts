import { CubicTerm, type ModelStep, type StepControl } from "../../subproblems/regularized/step-control.js";
import {
  COUNT,
  choiceOption,
  FRACTION,
  numberOption,
  type Option,
  type OptionValues,
  POSITIVE,
} from "../../support/option-schema.js";

const COMMON_OPTIONS = {
  weight: numberOption(1, POSITIVE, "σ₀: the first weight of the cubic term."),
  successRatio: numberOption(0.1, FRACTION, "η₁: the ratio ρ from which a step is accepted."),
  relaxationRatio: numberOption(0.9, FRACTION, "η₂: above this ratio, σ falls to the gradient's norm."),
  patience: numberOption(5, COUNT, "After so many such steps in a row, each further one also divides σ by γ₁."),
  growth: numberOption(2, { above: 1 }, "γ₁: the least factor on σ after a rejection."),
};

type WeightOptions = typeof COMMON_OPTIONS & {
  readonly largestGrowth: Option<number>;
  readonly leastWeight: Option<number>;
  readonly relaxationPoint: Option<"new" | "old">;
};

type Defaults = Pick<OptionValues<WeightOptions>, "largestGrowth" | "leastWeight" | "relaxationPoint">;

export function cubicWeightOptions({ largestGrowth, leastWeight, relaxationPoint }: Defaults): WeightOptions {
  return {
    ...COMMON_OPTIONS,
    largestGrowth: numberOption(
      largestGrowth,
      { above: 1 },
      "γ₂: the largest. Between the two, σ becomes what would have predicted the trial's value.",
    ),
    leastWeight: numberOption(leastWeight, POSITIVE, "σ never falls below this."),
    relaxationPoint: choiceOption(
      relaxationPoint,
      ["new", "old"],
      "Where that gradient is taken: after or before the step.",
    ),
  };
}

/** σ and its update: Cartis, Gould and Toint (2011), (2.6) with the choices of §7. */
export class CubicWeight {
  value: number;
  private streak = 0;

  constructor(private readonly options: OptionValues<WeightOptions>) {
    this.value = options.weight;
  }

  get term(): StepControl {
    return new CubicTerm(this.value);
  }

  /** (2.5). */
  accepts(ratio: number): boolean {
    return ratio >= this.options.successRatio;
  }

  /** Takes the gradient's norm at the iterates before and after the step. */
  update({ length, reduction }: ModelStep, ratio: number, oldNorm: number, newNorm: number): void {
    const { growth, largestGrowth, relaxationRatio, relaxationPoint, leastWeight, patience } = this.options;
    const isVerySuccessful = this.accepts(ratio) && ratio > relaxationRatio;
    this.streak = isVerySuccessful ? this.streak + 1 : 0;
    if (!this.accepts(ratio)) {
      const fitted = this.value + (3 * (1 - ratio) * reduction) / length ** 3;
      this.value = Math.max(growth * this.value, Math.min(fitted || 0, largestGrowth * this.value));
    }
    if (!isVerySuccessful) return;
    // Departure from §7, within (2.6): there σ stays put while ‖g‖ is large, and a distant solution is reached at a crawl.
    const eased = this.streak > patience ? this.value / growth : this.value;
    this.value = Math.max(Math.min(eased, relaxationPoint === "new" ? newNorm : oldNorm), leastWeight);
  }
}
