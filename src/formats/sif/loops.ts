import { pastLimit, type ReadLimits } from "../limits.js";
import type { Card } from "./cards.js";
import type { IntegerParameter } from "./name-reference.js";
import type { Action, Parameters } from "./parameters.js";

class Loop {
  readonly body: (Action | Loop)[] = [];
  /** The work of one pass, without that of the passes of inner loops. */
  workPerPass = 1;
  readonly index: IntegerParameter;
  readonly first: IntegerParameter;
  readonly last: IntegerParameter;
  increment: IntegerParameter | undefined;

  // Where the current run of the loop stands.
  passesLeft = 0;
  nextValue = 0;
  step = 1;
  position = 0;

  constructor(
    readonly card: Card,
    readonly outer: Loop | undefined,
    parameters: Parameters,
  ) {
    this.index = parameters.integer(card, card.name(2));
    this.first = parameters.integer(card, card.name(3));
    this.last = parameters.integer(card, card.name(5));
  }
}

export function isLoopCard({ code }: Card): boolean {
  return code === "DO" || code === "DI" || code === "OD" || code === "ND";
}

/** Runs actions as they arrive, except that those inside a loop wait until the outermost loop closes. */
export class LoopRunner {
  /** The line of the outermost loop that is open. */
  openedAt: number | undefined;
  private innermost: Loop | undefined;
  private depth = 0;
  private cardsHeld = 0;
  private work = 0;

  constructor(
    private readonly parameters: Parameters,
    private readonly limits: ReadLimits,
  ) {}

  /** A card without an action is only counted, as `work` cards. */
  add(card: Card, action: Action | undefined, work = 1): void {
    if (this.innermost === undefined) {
      action?.();
      return;
    }
    this.hold(card);
    this.innermost.workPerPass += work;
    if (action !== undefined) this.innermost.body.push(action);
  }

  addLoopCard(card: Card): void {
    if (card.code === "DO") {
      if (++this.depth > this.limits.sifNesting) card.fail(pastLimit("loops nest", this.limits.sifNesting, "levels"));
      this.hold(card);
      this.openedAt ??= card.line;
      const loop = new Loop(card, this.innermost, this.parameters);
      if (this.innermost !== undefined) {
        this.innermost.body.push(loop);
        this.innermost.workPerPass++;
      }
      this.innermost = loop;
    } else if (card.code === "DI") {
      const loop = this.innermost ?? card.fail("DI must follow a DO card");
      loop.increment = this.parameters.integer(card, card.name(3));
    } else {
      // OD closes the innermost loop whatever name it carries. Spare closing cards occur and do no harm.
      do this.close();
      while (card.code === "ND" && this.innermost !== undefined);
    }
  }

  requireClosed(): void {
    this.innermost?.card.fail("this loop is not closed by OD or ND before its section ends");
  }

  private hold(card: Card): void {
    if (++this.cardsHeld > this.limits.sifLoopCards) {
      card.fail(pastLimit("a loop holds", this.limits.sifLoopCards, "cards"));
    }
  }

  private close(): void {
    const loop = this.innermost;
    if (loop === undefined) return;
    this.innermost = loop.outer;
    if (--this.depth > 0) return;
    this.cardsHeld = 0;
    this.openedAt = undefined;
    this.run(loop);
  }

  private run(outermost: Loop): void {
    let loop: Loop | undefined = this.enter(outermost);
    while (loop !== undefined) {
      if (loop.position < loop.body.length) {
        const item: Action | Loop = loop.body[loop.position++];
        if (typeof item === "function") item();
        else loop = this.enter(item);
      } else if (loop.passesLeft > 0) {
        loop.passesLeft--;
        loop.index.value = loop.nextValue;
        loop.nextValue += loop.step;
        loop.position = 0;
      } else {
        loop = loop.outer;
      }
    }
  }

  /** Charges for all passes before the first, so that a loop that is far too long costs nothing to refuse. */
  private enter(loop: Loop): Loop {
    const { card } = loop;
    loop.step = loop.increment?.read(card) ?? 1;
    if (loop.step === 0) card.fail("the step of this loop is 0");
    loop.nextValue = loop.first.read(card);
    loop.passesLeft = Math.max(0, Math.floor((loop.last.read(card) - loop.nextValue) / loop.step) + 1);
    loop.position = loop.body.length;
    this.work += loop.passesLeft * loop.workPerPass;
    if (this.work > this.limits.sifWork) {
      card.fail(pastLimit("the loops would run", this.limits.sifWork, "cards"));
    }
    if (loop.body.length === 0 && loop.passesLeft > 1) {
      loop.nextValue += (loop.passesLeft - 1) * loop.step;
      loop.passesLeft = 1;
    }
    return loop;
  }
}
