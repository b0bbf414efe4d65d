// `Kernels` in ../kernels.ts is this module as the rest of the code sees it.
export { negativeCount, zeroCount } from "./front";
export { factor, factorSize, setTree, work } from "./multifrontal";
export { solve } from "./solve";
export { reserve } from "./storage";
export { updateLower } from "./update";
