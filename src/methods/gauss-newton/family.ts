import type { Method } from "../method.js";
import { levenbergMarquardt } from "./levenberg-marquardt.js";

export const GAUSS_NEWTON_METHODS: readonly Method[] = [levenbergMarquardt];
