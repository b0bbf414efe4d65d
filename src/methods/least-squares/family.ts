import type { Method } from "../method.js";
import { arcLeastSquares } from "./arc-least-squares.js";
import { arcTargetFollowing } from "./arc-target-following.js";

export const LEAST_SQUARES_METHODS: readonly Method[] = [arcLeastSquares, arcTargetFollowing];
