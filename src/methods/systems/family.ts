import type { Method } from "../method.js";
import { dwindlingSpectralResidual } from "./dwindling-spectral-residual.js";
import { filterSystem } from "./filter-system.js";

export const SYSTEM_METHODS: readonly Method[] = [filterSystem, dwindlingSpectralResidual];
