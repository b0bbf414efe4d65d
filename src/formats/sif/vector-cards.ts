// The sections that give a value per variable or group: constants, ranges, bounds and the start point.
import type { DefaultedColumn } from "../columns.js";
import { type DataContext, defaultMark, firstValue, forPairs, plainCode, unknownCode } from "./card-values.js";
import type { Card } from "./cards.js";
import type { Action } from "./parameters.js";

const boundCodes = new Map(
  Object.entries({
    LO: "LO",
    XL: "LO",
    ZL: "LO",
    UP: "UP",
    XU: "UP",
    ZU: "UP",
    FX: "FX",
    XX: "FX",
    ZX: "FX",
    FR: "FR",
    XR: "FR",
    MI: "MI",
    XM: "MI",
    PL: "PL",
    XP: "PL",
  }),
);

/** Magnitudes of 1e20 and more stand for infinity. */
export function asBound(value: number): number {
  return Math.abs(value) >= 1e20 ? value * Infinity : value;
}

export function groupValueCard(
  { data, parameters }: DataContext,
  card: Card,
  column: DefaultedColumn,
): Action | undefined {
  if (!/^([XZ].?)?$/.test(card.code)) unknownCode(card);
  return forPairs(parameters, card, (field, value) => {
    if (card.name(field) === defaultMark) {
      return () => {
        column.fallback = value();
      };
    }
    const group = parameters.reference(data.groups.names, card, field);
    return () => column.set(group.require(), value());
  });
}

export function boundCard({ data, parameters }: DataContext, card: Card): Action {
  const kind = boundCodes.get(card.code) ?? unknownCode(card);
  const value = kind === "LO" || kind === "UP" || kind === "FX" ? firstValue(parameters, card) : () => 0;
  const name = card.name(3) === defaultMark ? undefined : parameters.reference(data.variables, card, 3);
  return () => {
    const variable = name?.require();
    let lower = variable === undefined ? data.lower.fallback : data.lower.get(variable);
    let upper = variable === undefined ? data.upper.fallback : data.upper.get(variable);
    const bound = asBound(value());
    // Two rules from MPS: on [0, ∞), both "no lower bound" and "upper bound 0" mean (−∞, 0].
    if (lower === 0 && upper === Infinity && (kind === "MI" || (kind === "UP" && bound === 0))) {
      lower = -Infinity;
      upper = 0;
    }
    if (kind === "LO" || kind === "FX") lower = bound;
    if (kind === "UP" || kind === "FX") upper = bound;
    if (kind === "FR" || kind === "MI") lower = -Infinity;
    if (kind === "FR" || kind === "PL") upper = Infinity;
    if (variable === undefined) {
      data.lower.fallback = lower;
      data.upper.fallback = upper;
    } else {
      data.lower.set(variable, lower);
      data.upper.set(variable, upper);
    }
  };
}

export function startCard({ data, parameters }: DataContext, card: Card): Action | undefined {
  const code = plainCode(card);
  if (code !== "" && code !== "V" && code !== "M") unknownCode(card);
  return forPairs(parameters, card, (field, value) => {
    if (card.name(field) === defaultMark) {
      return () => {
        (code === "M" ? data.multipliers : data.start).fallback = value();
        data.hasMultipliers ||= code === "M";
      };
    }
    const variable = parameters.reference(data.variables, card, field);
    const group = parameters.reference(data.groups.names, card, field);
    return () => {
      if (code === "M" || (code === "" && variable.find() < 0 && group.find() >= 0)) {
        data.multipliers.set(group.require(), value());
        data.hasMultipliers = true;
      } else {
        data.start.set(variable.require(), value());
      }
    };
  });
}
