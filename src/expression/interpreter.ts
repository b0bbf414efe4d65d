import { applyOperator } from "./evaluate.js";
import type { Operands, Routine } from "./kernel.js";
import { Op } from "./operators.js";
import { Instruction } from "./program.js";
import type { Shape } from "./shape.js";

/** Runs a routine on terms `from` to `to` − 1. The twin of `generateLoop`: the two agree to the last bit. */
export function interpret(
  { program, instructions, outputs, isWeighted }: Routine,
  { rows, inputs, inputCount, columns }: Shape,
  from: number,
  to: number,
  { point, multipliers, position, out }: Operands,
  base: number,
): void {
  const { operator, first, second, third, values } = program;
  for (let term = from; term < to; term++) {
    if (isWeighted && multipliers[rows[term]] === 0) continue;
    for (let k = 0; k < instructions.length; k++) {
      const register = instructions[k];
      const a = first[register];
      const b = second[register];
      switch (operator[register]) {
        case Op.Multiply:
          values[register] = values[a] * values[b];
          break;
        case Instruction.Add:
          values[register] = values[a] + values[b];
          break;
        case Instruction.Input:
          values[register] = point[inputs[term * inputCount + a]];
          break;
        case Instruction.Datum:
          values[register] = (columns[a] as Float64Array)[term];
          break;
        case Instruction.Subtract:
          values[register] = values[a] - values[b];
          break;
        case Instruction.Negate:
          values[register] = -values[a];
          break;
        case Instruction.Multiplier:
          values[register] = multipliers[rows[term]];
          break;
        case Instruction.GuardedMultiply:
          values[register] = values[a] === 0 ? 0 : values[a] * values[b];
          break;
        default:
          values[register] = applyOperator(operator[register], values[a], values[b], values[third[register]]);
      }
    }
    for (let k = 0, at = base + term * outputs.length; k < outputs.length; k++)
      out[position[at + k]] += values[outputs[k]];
  }
}
