import type { ExpressionGraph, NodeId } from "../../expression/graph.js";
import { Op } from "../../expression/operators.js";
import { lineError, quote } from "../file-errors.js";
import { FoldingCopier } from "../folding-copier.js";
import type { FunctionPart } from "./function-part.js";
import type { FunctionType, Slot } from "./instances.js";

/** What a type's value depends on. */
interface Template {
  readonly inputs: readonly { readonly node: NodeId; readonly slot: Slot }[];
  /** In ascending order. */
  readonly operations: Int32Array;
  readonly result: NodeId;
}

/** Copies the formula of an element's or group's type into the model, with its variables and parameters filled in. */
export class Instantiator {
  private readonly templates: (Template | undefined)[];
  private readonly copier: FoldingCopier;

  constructor(
    private readonly part: FunctionPart,
    private readonly graph: ExpressionGraph,
    private readonly fileName: string,
  ) {
    this.templates = part.instances.types.map(() => undefined);
    this.copier = new FoldingCopier(part.graph, graph);
  }

  /** How many operations `instantiate` would copy. */
  cost(instance: number): number {
    return this.templateOf(instance).operations.length;
  }

  /** A group's one variable is `argument`. An element's are those bound to it. */
  instantiate(instance: number, argument?: NodeId): NodeId {
    const { inputs, operations, result } = this.templateOf(instance);
    const { copier } = this;
    for (const { node, slot } of inputs) {
      if (slot.isParameter) copier.bindConstant(node, this.slotValue(instance, slot));
      else copier.bindNode(node, argument ?? this.graph.variable(this.slotValue(instance, slot)));
    }
    for (let k = 0; k < operations.length; k++) copier.copy(operations[k]);
    return copier.result(result);
  }

  fail(instance: number, cause: string): never {
    const { instances } = this.part;
    throw lineError(this.fileName, instances.lines.items[instance], `${instances.describe(instance)} ${cause}`);
  }

  private slotValue(instance: number, slot: Slot): number {
    const value = this.part.instances.slotValue(instance, slot.position);
    if (Number.isNaN(value)) this.fail(instance, `is given nothing for ${quote(slot.name)}`);
    return value;
  }

  private templateOf(instance: number): Template {
    const type = this.part.instances.typeOf.get(instance);
    if (type < 0) this.fail(instance, "has no type");
    this.templates[type] ??= makeTemplate(this.part, this.part.instances.types[type]);
    return this.templates[type];
  }
}

function makeTemplate({ graph, formulas, faults, instances }: FunctionPart, type: FunctionType): Template {
  const part = instances.noun === "element" ? "ELEMENTS" : "GROUPS";
  const result =
    formulas.get(type) ??
    type.card.fail(`the type ${quote(type.name)} has no F card in the ${part} part, so the file may have been cut off`);
  const needed = new Set([result]);
  for (const node of needed) {
    faults.get(node)?.();
    for (let k = graph.operandStart[node]; k < graph.operandStart[node + 1]; k++) needed.add(graph.operand[k]);
  }
  const nodes = Int32Array.from(needed).sort();
  const slots = [...type.slots.values()];
  const isInput = (node: NodeId): boolean => graph.operator[node] === Op.Variable;
  return {
    inputs: Array.from(nodes.filter(isInput), (node) => ({ node, slot: slots[graph.value[node]] })),
    operations: nodes.filter((node) => !isInput(node)),
    result,
  };
}
