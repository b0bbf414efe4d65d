// The sections that declare variables and groups and give their linear and quadratic coefficients.
import { type DataContext, forPairs, plainCode, unknownCode } from "./card-values.js";
import type { Card } from "./cards.js";
import type { Action } from "./parameters.js";
import { groupLetters } from "./problem-data.js";

const scaleMark = "'SCALE'";
/** As in the official decoder, these change nothing: every variable is continuous and keeps its own scale. */
const variableMarks = new Set([scaleMark, "'INTEGER'", "INTEGER", "'ZERO-ONE'", "ZERO-ONE"]);

export function variableCard({ data, parameters }: DataContext, card: Card): Action | undefined {
  if (plainCode(card) !== "") unknownCode(card);
  if (card.name(3) === "'MARKER'") return undefined;
  const name = parameters.reference(data.variables, card, 2);
  let variable = 0;
  const hasCoefficients = data.groups.names.size > 0;
  const addCoefficients = !hasCoefficients
    ? undefined
    : forPairs(parameters, card, (field, value) => {
        if (variableMarks.has(card.name(field))) return undefined;
        const group = parameters.reference(data.groups.names, card, field);
        return () => data.linear.add(group.require(), variable, value());
      });
  return () => {
    variable = data.declareVariable(name, card);
    addCoefficients?.();
  };
}

export function groupCard({ data, parameters }: DataContext, card: Card): Action {
  const isCombination = card.code[0] === "D";
  const letter = isCombination ? card.code.slice(1) : plainCode(card);
  const kind = letter.length === 1 ? groupLetters.indexOf(letter) : -1;
  if (kind < 0) unknownCode(card);
  const name = parameters.reference(data.groups.names, card, 2);
  let group = 0;
  const addCoefficients = forPairs(parameters, card, (field, value) => {
    if (card.name(field) === scaleMark) {
      return () => data.scales.set(group, value() || card.fail("a group's scale is a divisor, so it cannot be 0"));
    }
    if (isCombination) {
      const source = parameters.reference(data.groups.names, card, field);
      return () => {
        if (source.require() >= group) card.fail("a D card can only combine groups declared before its own");
        data.combinations.add(group, source.require(), value());
      };
    }
    const variable = parameters.reference(data.variables, card, field);
    return () => data.linear.add(group, variable.require(), value());
  });
  return () => {
    group = name.declare();
    if (group === data.groupKinds.length) {
      data.groupKinds.push(kind);
      data.groups.lines.push(card.line);
    }
    addCoefficients?.();
  };
}

export function quadraticCard({ data, parameters }: DataContext, card: Card): Action | undefined {
  if (plainCode(card) !== "") unknownCode(card);
  const row = parameters.reference(data.variables, card, 2);
  return forPairs(parameters, card, (field, value) => {
    const column = parameters.reference(data.variables, card, field);
    return () => data.quadratic.add(row.require(), column.require(), value());
  });
}
