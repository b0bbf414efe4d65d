import type { Cell } from "./values.js";

/** The variables of one block or call. */
export class Environment {
  readonly cells = new Map<string, Cell>();

  constructor(readonly parent?: Environment) {}

  find(name: string): Cell | undefined {
    for (let level: Environment | undefined = this; level; level = level.parent) {
      const cell = level.cells.get(name);
      if (cell) return cell;
    }
    return undefined;
  }
}
