import { CompiledFunctions, usualPatience } from "../expression/compiled-functions.js";
import type { AlgebraicModel, Problem } from "./problem.js";

export interface CompileOptions {
  /** False keeps to the interpreter. By default, expressions that are evaluated often become JavaScript loops. */
  readonly generateCode?: boolean;
}

/** The model as a problem with exact derivatives. This returns at once: each part is compiled on first use. */
export function compileModel(model: AlgebraicModel, { generateCode = true }: CompileOptions = {}): Problem {
  const { graph, objective, constraints, parameters, ...data } = model;
  const source = { graph, objective, constraints, parameters };
  return {
    ...data,
    functions: new CompiledFunctions(source, model.start.length, generateCode ? usualPatience : Infinity),
  };
}
