// The SIMD update kernel against a plain JavaScript loop. Alone: node --import tsx bench/kernels.ts
import { pathToFileURL } from "node:url";
import { createSimdKernels } from "../src/linalg/kernels/kernels.js";
import { Random } from "../src/support/random.js";

export interface KernelSpeed {
  readonly size: number;
  readonly simdGigaflops: number;
  readonly plainGigaflops: number;
  readonly speedup: number;
}

/** C −= A·Bᵀ on the lower triangle, column-major, with the loops in their best order. */
function updatePlainly(c: Float64Array, a: Float64Array, b: Float64Array, size: number): void {
  for (let j = 0; j < size; j++) {
    for (let t = 0; t < size; t++) {
      const weight = b[t * size + j];
      for (let i = j, target = j * size, source = t * size; i < size; i++) c[target + i] -= weight * a[source + i];
    }
  }
}

function processorSeconds(run: () => void, repeats: number): number {
  const start = process.cpuUsage();
  for (let k = 0; k < repeats; k++) run();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1e6 / repeats;
}

/** Checks that the two agree, then times them in turn and keeps the best round of each. */
export function measureKernelSpeed(size = 256, rounds = 12): KernelSpeed {
  const kernels = createSimdKernels({
    checkpoint: () => {},
    outOfMemory: () => {
      throw new Error(`Matrices of order ${size} do not fit in memory.`);
    },
  });
  if (!kernels) throw new Error("WebAssembly SIMD is not available.");
  const length = (size + 4) ** 2;
  const [c, a, b, scratch] = [1, 1, 1, 2].map((count) => kernels.allocate(8 * count * length));
  const view = (address: number): Float64Array => new Float64Array(kernels.memory.buffer, address, size * size);
  const random = new Random(1);
  const [plainA, plainB] = [a, b].map((address) => {
    const entries = Float64Array.from({ length: size * size }, () => random.normal());
    view(address).set(entries);
    return entries;
  });
  const plainC = new Float64Array(size * size);
  const simd = (): void => kernels.updateLower(c, a, b, size, size, size, scratch);
  const plain = (): void => updatePlainly(plainC, plainA, plainB, size);

  simd();
  plain();
  const agrees = (entry: number, k: number): boolean =>
    k % size < Math.floor(k / size) || Math.abs(entry - plainC[k]) < 1e-9;
  if (!view(c).every(agrees)) throw new Error("The SIMD kernel and the plain loop disagree.");

  let simdSeconds = Infinity;
  let plainSeconds = Infinity;
  for (let round = 0; round < rounds; round++) {
    simdSeconds = Math.min(simdSeconds, processorSeconds(simd, 20));
    plainSeconds = Math.min(plainSeconds, processorSeconds(plain, 2));
  }
  const gigaflop = (size * size * (size + 1)) / 1e9;
  return {
    size,
    simdGigaflops: gigaflop / simdSeconds,
    plainGigaflops: gigaflop / plainSeconds,
    speedup: plainSeconds / simdSeconds,
  };
}

if (process.argv[1] && import.meta.url === pathToFileURL(process.argv[1]).href) {
  const { size, simdGigaflops, plainGigaflops, speedup } = measureKernelSpeed();
  console.log(
    `Update of order ${size}: SIMD ${simdGigaflops.toFixed(1)} GFlop/s, ` +
      `plain loop ${plainGigaflops.toFixed(1)} GFlop/s, ${speedup.toFixed(1)}× faster`,
  );
}
