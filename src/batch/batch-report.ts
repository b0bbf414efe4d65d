import type { ReportRecord } from "../report/html/report-view.js";
import { describeParameters, type Group } from "./groups.js";
import { unpackModel } from "./model-data.js";
import type { Delivery } from "./run-batch.js";
import type { BatchRecord } from "./types.js";

/** The tables of variables need the models read again, so these bound what is kept and read for them. */
const MOST_MODEL_BYTES = 2 ** 26;
const MOST_VALUES = 200_000;

/** Gathers what a report shows beyond the records: the iterations and the models of the jobs that were traced. */
export class BatchReport {
  private readonly extras = new Map<BatchRecord, Pick<Delivery, "frames" | "model">>();
  private readonly models = new Set<Uint8Array>();
  private modelBytes = 0;

  add({ record, frames, model }: Delivery): void {
    if (model && !this.models.has(model) && this.modelBytes + model.length <= MOST_MODEL_BYTES) {
      this.models.add(model);
      this.modelBytes += model.length;
    }
    this.extras.set(record, { frames, model: model && this.models.has(model) ? model : undefined });
  }

  /** The best start of each group. */
  records(groups: readonly Group[]): ReportRecord[] {
    let values = 0;
    return groups.map(({ best }) => {
      const { file, parameters = {}, requested } = best;
      const label = { file, requested, variant: describeParameters(best) || undefined };
      if (best.status === "error") return { ...label, result: { error: best.message } };
      const { frames, model } = this.extras.get(best) ?? {};
      values += best.x.length + best.constraints.length;
      const isShown = model && values <= MOST_VALUES;
      return { ...label, result: best, frames, model: isShown ? unpackModel(model, file, parameters) : undefined };
    });
  }
}
