import { formatNumber } from "../../table.js";

/** Places values along an axis. */
export interface Scale {
  /** 0 at the low end of the axis and 1 at the high end. */
  shareOf(value: number): number;
  valueAt(share: number): number;
  /** About this many round values, in rising order. */
  ticks(count: number): number[];
}

/** Beyond this, differences of values could overflow. */
const LARGEST = 1e150;

export function isDrawable(value: number): boolean {
  return Math.abs(value) < LARGEST;
}

export function tickLabel(value: number): string {
  const size = Math.abs(value);
  const isRound = size > 0 && Number(value.toPrecision(2)) === value;
  const text = isRound && (size < 1e-3 || size >= 1e5) ? value.toExponential() : formatNumber(value, 12);
  return text.replace("e+", "e").replaceAll("-", "−");
}

const tidy = (value: number): number => Number(value.toPrecision(13)) + 0;

function multiples(low: number, high: number, step: number): number[] {
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, k) => tidy((first + k) * step));
}

function roundStep(least: number): number {
  const decade = 10 ** Math.floor(Math.log10(least));
  return decade * ([1, 2, 5].find((factor) => factor * decade >= 0.8 * least) ?? 10);
}

/** The least and the greatest of the values, moved apart if they are too close to tell apart. */
function extent(values: readonly number[]): [number, number] {
  const drawable = values.filter(isDrawable);
  const low = drawable.reduce((a, b) => Math.min(a, b), drawable[0] ?? 0);
  const high = drawable.reduce((a, b) => Math.max(a, b), low);
  if (high - low > 1e-10 * Math.abs(high) + 1 / LARGEST) return [low, high];
  const room = Math.abs(high) > 1 / LARGEST ? Math.abs(high) / 2 : 1;
  return [low - room, high + room];
}

/** `margin` is the room at each end, as a share of the values' span. */
export function linearScale(values: readonly number[], margin = 0): Scale {
  const [least, greatest] = extent(values);
  const low = least - margin * (greatest - least);
  const span = (1 + 2 * margin) * (greatest - least);
  return {
    shareOf: (value) => (value - low) / span,
    valueAt: (share) => low + share * span,
    ticks: (count) => multiples(low, low + span, roundStep(span / count)),
  };
}

/** Spans whole decades. Values below `floor`, such as 0, are placed at it. */
export function logarithmicScale(values: readonly number[], floor: number): Scale {
  const power = (value: number): number => Math.log10(Math.max(floor, value));
  const powers = values.filter(isDrawable).map(power);
  const low = Math.floor(powers.reduce((a, b) => Math.min(a, b), powers[0] ?? 0));
  const high = Math.ceil(powers.reduce((a, b) => Math.max(a, b), low + 1));
  return {
    shareOf: (value) => (power(value) - low) / (high - low),
    valueAt: (share) => 10 ** (low + share * (high - low)),
    ticks: (count) => multiples(low, high, Math.ceil((high - low) / count)).map((tick) => Number(`1e${tick}`)),
  };
}

/**
 * Linear near `centre` and logarithmic away from it, so that an iteration's first long steps and its later short ones
 * both show. The few values that lie far beyond all others are left outside.
 */
export function magnifyingScale(values: readonly number[], centre: number, margins: readonly [number, number]): Scale {
  const offsets = values.filter(isDrawable).map((value) => value - centre);
  const distances = offsets.map(Math.abs).filter((distance) => distance > 1e-9 * Math.abs(centre) + 1 / LARGEST);
  if (distances.length === 0 || !isDrawable(centre)) return linearScale(values, margins[1]);
  distances.sort((a, b) => a - b);
  const usual = distances[Math.floor(0.9 * (distances.length - 1) + 0.5)];
  const visible = distances.filter((distance) => distance > 1e-3 * usual);
  const unit = visible[Math.floor(visible.length / 5)];
  const warped = offsets.filter((offset) => Math.abs(offset) <= 1e4 * usual).map((offset) => Math.asinh(offset / unit));
  const [least, greatest] = extent([0, ...warped]);
  const low = least - margins[0] * (greatest - least);
  const span = (1 + margins[0] + margins[1]) * (greatest - least);
  const valueAt = (share: number): number => centre + unit * Math.sinh(low + share * span);
  return {
    shareOf: (value) => (Math.asinh((value - centre) / unit) - low) / span,
    valueAt,
    ticks: (count) =>
      Array.from({ length: count }, (_, k) => roundest(valueAt((k + 0.2) / count), valueAt((k + 0.8) / count))),
  };
}

/** The number with the fewest digits in the interval. */
function roundest(low: number, high: number): number {
  if (low <= 0 && high >= 0) return 0;
  const top = Math.ceil(Math.log10(Math.max(-low, high)));
  for (let power = top; power > top - 13; power--) {
    for (const step of [10 ** power, 10 ** power / 2]) {
      const [multiple] = multiples(low, Math.min(high, low + step), step);
      if (multiple) return multiple;
    }
  }
  return tidy(low);
}
