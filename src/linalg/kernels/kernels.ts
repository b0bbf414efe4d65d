import { binaryBase64, instantiateScript } from "./compiled.generated.js";

/** What the kernels call back. */
export interface Host {
  checkpoint(): void;
  outOfMemory(bytes: number): never;
}

interface Exported {
  readonly value: number;
}

/** The exports of assembly/index.ts, with a memory of their own. Arrays are byte addresses, and booleans 0 or 1. */
export interface Kernels {
  /** Growth replaces the buffer, so a view lasts only until the next `allocate…`, `analyze` or `factor`. */
  readonly memory: { readonly buffer: ArrayBuffer };
  readonly arenaTop: Exported;
  readonly matrixRowStart: Exported;
  readonly matrixColumn: Exported;
  readonly matrixValue: Exported;
  readonly scale: Exported;
  readonly predictedWork: Exported;
  readonly work: Exported;
  readonly factorSize: Exported;
  readonly negativeCount: Exported;
  readonly zeroCount: Exported;
  allocate(bytes: number): number;
  allocateMatrix(size: number, entries: number): void;
  allocateWorkspace(): void;
  equilibrate(workspace: number): number;
  analyze(start: number): void;
  factor(threshold: number, zeroTolerance: number, budget: number): number;
  solve(vector: number): void;
  measureResidual(target: number, x: number, residual: number): number;
  addSolution(correction: number, x: number): void;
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
export function createSimdKernels(host: Host): Kernels | undefined {
  if (compiled === undefined) compiled = compile();
  if (compiled === null) return undefined;
  try {
    return new WebAssembly.Instance(compiled, { host: { ...host } }).exports as unknown as Kernels;
  } catch {
    return undefined;
  }
}

/** The same sources built as plain JavaScript. */
export function createScriptKernels(host: Host): Kernels {
  return instantiateScript({ host }) as Kernels;
}

export function createKernels(host: Host): Kernels {
  return createSimdKernels(host) ?? createScriptKernels(host);
}
