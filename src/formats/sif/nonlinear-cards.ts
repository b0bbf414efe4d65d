// The sections that declare element and group types and put them to use.
import { quote } from "../file-errors.js";
import { pastLimit } from "../limits.js";
import { type DataContext, defaultMark, forPairs, plainCode, unknownCode } from "./card-values.js";
import type { Card } from "./cards.js";
import type { Instances } from "./instances.js";
import type { Action, Value } from "./parameters.js";

export function typeCard({ parameters }: DataContext, card: Card, instances: Instances): Action {
  const codes = instances.noun === "element" ? ["EV", "IV", "EP"] : ["GV", "GP"];
  if (!codes.includes(card.code)) unknownCode(card);
  const typeName = parameters.reference(instances.typeNames, card, 2);
  return () => {
    if (instances.isInUse) card.fail("types must be declared before they are used");
    if (++instances.typeCards > parameters.nameLimit)
      card.fail(pastLimit("the types take", parameters.nameLimit, "cards"));
    const index = typeName.declare();
    instances.types[index] ??= { name: card.name(2), card, slots: new Map(), internalVariables: new Set() };
    const { slots, internalVariables } = instances.types[index];
    for (const field of card.code === "GV" ? ([3] as const) : ([3, 5] as const)) {
      const name = card.name(field);
      if (name === "") continue;
      if (card.code === "IV") {
        internalVariables.add(name);
        continue;
      }
      const slotName = parameters.reference(instances.slotNames, card, field).declare();
      if (slots.has(slotName)) card.fail(`the type ${quote(card.name(2))} already has ${quote(name)}`);
      slots.set(slotName, { name, position: slots.size, isParameter: card.code[1] === "P" });
    }
  };
}

export function elementUseCard(context: DataContext, card: Card): Action | undefined {
  const { data, parameters } = context;
  const { elements } = data;
  const name = parameters.reference(elements.names, card, 2);
  const element = (): number => {
    const index = name.declare();
    if (index === elements.lines.length) elements.lines.push(card.line);
    return index;
  };
  if (plainCode(card) !== "V") return useCard(context, card, elements, element);

  const slot = parameters.reference(elements.slotNames, card, 3);
  const variableName = parameters.reference(data.variables, card, 5);
  return () => {
    const known = data.variables.size;
    const variable = data.declareVariable(variableName, card);
    if (variable === known) data.start.set(variable, 0);
    elements.bind(card, element(), slot.require(), false, variable);
  };
}

export function groupUseCard(context: DataContext, card: Card): Action | undefined {
  const { data, parameters } = context;
  const group = parameters.reference(data.groups.names, card, 2);
  if (plainCode(card) !== "E") return useCard(context, card, data.groups, () => group.require());
  const addElement = (field: 3 | 5, weight: Value): Action => {
    const element = parameters.reference(data.elements.names, card, field);
    return () => data.elementWeights.add(group.require(), element.require(), weight());
  };
  return forPairs(parameters, card, addElement, 1);
}

/** The cards that elements and groups have in common: T for the type and P for parameters. */
function useCard({ parameters }: DataContext, card: Card, instances: Instances, instance: Value): Action | undefined {
  const code = plainCode(card);
  if (card.name(2) === defaultMark && (code === "T" || code === "")) {
    const type = parameters.reference(instances.typeNames, card, 3);
    return () => {
      instances.typeOf.fallback = type.require();
    };
  }
  if (code === "T") {
    const type = parameters.reference(instances.typeNames, card, 3);
    return () => instances.setType(instance(), type.require());
  }
  if (code !== "P") unknownCode(card);
  return forPairs(parameters, card, (field, value) => {
    const slot = parameters.reference(instances.slotNames, card, field);
    return () => instances.bind(card, instance(), slot.require(), true, value());
  });
}
