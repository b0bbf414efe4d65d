import { binaryBase64, instantiateScript } from "./compiled.generated.js";

/** How a numeric factorization ended. */
export const Outcome = { factored: 0, outOfMemory: 1, overBudget: 2 } as const;

/** The exports of assembly/index.ts, with a memory of their own. Arrays are passed as byte addresses. */
export interface Kernels {
  /** Growth replaces the buffer, so a view lasts only until the next `reserve` or `factor`. */
  readonly memory: { readonly buffer: ArrayBuffer };
  readonly negativeCount: { readonly value: number };
  readonly zeroCount: { readonly value: number };
  readonly factorSize: { readonly value: number };
  readonly work: { readonly value: number };
  reserve(bytes: number): number;
  setTree(nodeCount: number, ...addresses: number[]): void;
  factor(threshold: number, zeroTolerance: number, budget: number): number;
  solve(vector: number): void;
  updateLower(c: number, a: number, b: number, size: number, depth: number, stride: number, scratch: number): void;
}

/** Compiled on first use; null where WebAssembly or its SIMD is missing or forbidden. */
let compiled: WebAssembly.Module | null | undefined;

function compile(): WebAssembly.Module | null {
  try {
    const text = atob(binaryBase64);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    return new WebAssembly.Module(bytes);
  } catch {
    return null;
  }
}

/** The WebAssembly build, unless the platform refuses it or has no address space left for another memory. */
export function createSimdKernels(checkpoint: () => void): Kernels | undefined {
  if (compiled === undefined) compiled = compile();
  if (compiled === null) return undefined;
  try {
    return new WebAssembly.Instance(compiled, { host: { checkpoint } }).exports as unknown as Kernels;
  } catch {
    return undefined;
  }
}

/** The same sources built as plain JavaScript. */
export function createScriptKernels(checkpoint: () => void): Kernels {
  return instantiateScript({ host: { checkpoint } }) as Kernels;
}

export function createKernels(checkpoint: () => void): Kernels {
  return createSimdKernels(checkpoint) ?? createScriptKernels(checkpoint);
}
