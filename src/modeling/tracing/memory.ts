import type { Arithmetic, Condition } from "./arithmetic.js";
import type { Allowance } from "./limits.js";
import {
  Closure,
  CONFLICT,
  isNumeric,
  type Key,
  List,
  refuse,
  type Store,
  Struct,
  type TypedArrayType,
  type Unknown,
  type Value,
} from "./values.js";

type Changes = Map<Store, Map<Key, Value>>;

/** One way of reaching a place where paths join. */
interface Arrival {
  readonly path: Condition;
  readonly changes: Changes;
  readonly value: Value;
}

/** Where a `return`, `break` or `continue` goes. */
export interface Target {
  readonly birth: number;
  readonly trailLength: number;
  readonly path: Condition;
  readonly waitingArrivals: number;
  arrivals?: Arrival[];
  /** Set by a jump that no condition on the variables guards. */
  isReached: boolean;
  value: Value;
}

/**
 * The traced program's state, and its control flow. At a condition on the variables both branches are run, each is
 * undone from a trail of writes, and whatever they left different becomes a Select. A jump under such a condition
 * waits at its target, with the state it had, until the other paths get there.
 */
export class Memory {
  /** The condition under which the code being run is reached: false after a jump. */
  path: Condition = true;
  private clock = 1;
  private readonly trail: { store: Store; key: Key; previous: Value }[] = [];
  /** Stores born before this time can be seen by a path that is set aside, so writes to them go on the trail. */
  private horizon = 0;
  private forkBirth = 0;
  private readonly waiting = new Set<Target>();
  private waitingArrivals = 0;

  constructor(
    private readonly arithmetic: Arithmetic,
    private readonly allowance: Allowance,
  ) {}

  get now(): number {
    return this.clock;
  }

  get isLive(): boolean {
    return this.path !== false;
  }

  list(items: Value[], type?: TypedArrayType): List {
    this.allowance.spend(items.length);
    return new List(this.clock, items, type);
  }

  write(store: Store, key: Key, value: Value): void {
    if (store.isCopied) refuse("changes an array or object that was chosen by a condition on the variables");
    if (store.birth < this.horizon) this.trail.push({ store, key, previous: store.read(key) });
    store.put(key, value);
  }

  /** `condition ? whenTrue() : whenFalse()`, side effects included. */
  choose(condition: Condition, whenTrue: () => Value, whenFalse: () => Value): Value {
    if (typeof condition === "boolean") return condition ? whenTrue() : whenFalse();
    const { arithmetic, forkBirth, path, waitingArrivals } = this;
    const trailLength = this.trail.length;
    const birth = ++this.clock;
    const arrivals: Arrival[] = [];
    this.forkBirth = this.horizon = birth;
    for (const side of [true, false]) {
      this.path = arithmetic.and(path, side ? condition : arithmetic.not(condition));
      const value = side ? whenTrue() : whenFalse();
      if (this.isLive) arrivals.push({ path: this.path, changes: this.changesSince(trailLength, birth), value });
      this.undo(trailLength);
    }
    this.forkBirth = forkBirth;
    this.updateHorizon();
    this.path = this.waitingArrivals === waitingArrivals ? path : this.anyOf(arrivals);
    if (arrivals.length === 2) arrivals[0] = { ...arrivals[0], path: condition };
    return this.join(arrivals);
  }

  open(): Target {
    const { path, waitingArrivals } = this;
    const trailLength = this.trail.length;
    return { birth: ++this.clock, trailLength, path, waitingArrivals, isReached: false, value: undefined };
  }

  jump(target: Target, value?: Value): void {
    if (this.path === target.path) {
      target.isReached = true;
      target.value = value;
    } else {
      const changes = this.changesSince(target.trailLength, target.birth);
      for (const slots of changes.values()) {
        for (const [key, stored] of slots) slots.set(key, this.preserved(stored, target.birth));
      }
      target.arrivals ??= [];
      target.arrivals.push({ path: this.path, changes, value: this.preserved(value, target.birth) });
      this.waitingArrivals++;
      this.waiting.add(target);
      this.updateHorizon();
    }
    this.path = false;
  }

  /** Joins the paths that jumped to `target` with the one that runs into it, and gives the value they brought. */
  close(target: Target): Value {
    const { arrivals } = target;
    if (!arrivals) {
      if (target.isReached) this.path = target.path;
      return target.value;
    }
    if (this.isLive) this.jump(target);
    this.undo(target.trailLength);
    this.waitingArrivals -= arrivals.length;
    this.waiting.delete(target);
    this.updateHorizon();
    this.path = this.waitingArrivals === target.waitingArrivals ? target.path : this.anyOf(arrivals);
    return this.join(arrivals);
  }

  private anyOf(arrivals: Arrival[]): Condition {
    return arrivals.reduce<Condition>((any, { path }) => this.arithmetic.or(any, path), false);
  }

  private updateHorizon(): void {
    this.horizon = this.forkBirth;
    for (const { birth } of this.waiting) this.horizon = Math.max(this.horizon, birth);
  }

  private changesSince(trailLength: number, birth: number): Changes {
    const changes: Changes = new Map();
    this.allowance.spend(4 * (this.trail.length - trailLength));
    for (let k = trailLength; k < this.trail.length; k++) {
      const { store, key } = this.trail[k];
      if (store.birth < birth) changes.set(store, (changes.get(store) ?? new Map()).set(key, store.read(key)));
    }
    return changes;
  }

  private undo(trailLength: number): void {
    for (let k = this.trail.length - 1; k >= trailLength; k--) {
      const { store, key, previous } = this.trail[k];
      store.put(key, previous);
    }
    this.trail.length = trailLength;
  }

  /** Writes what the arrivals changed. Their paths exclude one another, and the last is taken if no other is. */
  private join(arrivals: Arrival[]): Value {
    if (arrivals.length === 0) return undefined;
    const paths = arrivals.map(({ path }) => path);
    const slots: { store: Store; key: Key; values: Value[] }[] = [];
    arrivals.forEach(({ changes }, index) => {
      for (const [store, changed] of changes) {
        for (const key of changed.keys()) {
          this.allowance.spend(arrivals.length);
          if (arrivals.findIndex((other) => other.changes.get(store)?.has(key)) < index) continue;
          const values = arrivals.map((other) => {
            const own = other.changes.get(store);
            return own?.has(key) ? own.get(key) : store.read(key);
          });
          slots.push({ store, key, values });
        }
      }
    });
    // Numbers first: merging two arrays reads their entries, which must be the joined ones by then.
    const holdsStore = ({ values }: { values: Value[] }): number =>
      Number(values.some((value) => value instanceof List || value instanceof Struct));
    for (const { store, key, values } of slots.sort((a, b) => holdsStore(a) - holdsStore(b))) {
      const merged = this.mergeAll(paths, values);
      if (store instanceof List && key === "length" && typeof merged !== "number") {
        refuse("builds an array whose length depends on the variables");
      }
      if (store.birth < this.horizon) this.trail.push({ store, key, previous: store.read(key) });
      store.put(key, merged);
    }
    return this.mergeAll(
      paths,
      arrivals.map(({ value }) => value),
    );
  }

  private mergeAll(paths: Condition[], values: Value[]): Value {
    return values.reduceRight((otherwise, value, index) => this.merge(paths[index] as Unknown, value, otherwise));
  }

  private merge(condition: Unknown, a: Value, b: Value): Value {
    if (Object.is(a, b)) return a;
    if (isNumeric(a) && isNumeric(b)) return this.arithmetic.select(condition, a, b);
    let merged: List | Struct;
    if (a instanceof List && b instanceof List && a.length === b.length) {
      merged = this.copy(a, (value, index) => this.merge(condition, value, b.read(index)));
    } else if (
      a instanceof Struct &&
      b instanceof Struct &&
      `${Object.keys(a.fields)}` === `${Object.keys(b.fields)}`
    ) {
      merged = this.copy(a, (value, key) => this.merge(condition, value, b.read(key)));
    } else {
      return CONFLICT;
    }
    a.isCopied = b.isCopied = merged.isCopied = true;
    return merged;
  }

  /** A value as it is now, safe from the writes that other paths will make to stores born since `birth`. */
  private preserved(value: Value, birth: number): Value {
    if (value instanceof Closure) return CONFLICT;
    if (!(value instanceof List || value instanceof Struct) || value.birth < birth) return value;
    return this.copy(value, (entry) => this.preserved(entry, birth));
  }

  private copy(source: List | Struct, change: (value: Value, key: Key) => Value): List | Struct {
    this.allowance.descend();
    const copy =
      source instanceof List
        ? this.list(source.toArray().map(change), source.type)
        : new Struct(this.clock, source.origin);
    if (source instanceof Struct) {
      for (const key in source.fields) {
        this.allowance.spend(1);
        copy.put(key, change(source.fields[key], key));
      }
    }
    this.allowance.ascend();
    return copy;
  }
}
