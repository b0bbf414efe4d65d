// The child process of a `ModelLoader`: it runs a user's module and answers with the model as data.
import { importModel } from "../cli/model-module.js";
import { failureFrom } from "./job.js";
import { packModel } from "./model-data.js";
import type { Instance } from "./plan.js";

process.on("message", async ({ file, parameters }: Instance) => {
  try {
    process.send?.(packModel(await importModel(file, parameters)));
  } catch (error) {
    process.send?.(failureFrom(error, file));
  }
});
process.on("disconnect", () => process.exit());
process.send?.("ready");
