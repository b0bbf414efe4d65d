import { TamisError } from "../support/errors.js";

/** Whether a solve ended because the method does not take such a problem, and not because the input is bad. */
export function isRefusal(error: unknown): error is TamisError {
  return error instanceof TamisError && error.message.includes("Methods that fit");
}
