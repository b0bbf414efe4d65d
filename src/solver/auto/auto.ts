import { findMethod } from "../../methods/registry.js";
import type { Driver, Steps } from "../driver.js";

export function* auto(driver: Driver, isWarmStart: boolean): Steps<void> {
  yield* driver.attempt({
    method: findMethod("filter-sqp"),
    reason: "the default",
    problem: driver.problem,
    isWarmStart,
  });
}
