import type { Method } from "../method.js";
import { interiorPoint } from "./interior-point.js";

export const INTERIOR_METHODS: readonly Method[] = [interiorPoint];
