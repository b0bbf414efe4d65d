// `Kernels` in ../kernels.ts is this module as the rest of the code sees it.
export { allocate, arenaTop } from "./arena";
export { negativeCount, zeroCount } from "./dense/front";
export { updateLower } from "./dense/update";
export { allocateMatrix, matrixColumn, matrixRowStart, matrixValue, scale } from "./matrix";
export { equilibrate } from "./numeric/equilibrate";
export { allocateWorkspace, factor, factorSize, work } from "./numeric/multifrontal";
export { addSolution, measureResidual } from "./numeric/residual";
export { solve } from "./numeric/solve";
export { analyze, predictedWork } from "./symbolic/assembly-tree";
