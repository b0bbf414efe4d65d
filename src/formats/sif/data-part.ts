import { quote } from "../file-errors.js";
import type { ReadLimits } from "../limits.js";
import type { DataContext } from "./card-values.js";
import type { Card, CardReader } from "./cards.js";
import { groupCard, quadraticCard, variableCard } from "./linear-cards.js";
import { isLoopCard, LoopRunner } from "./loops.js";
import { elementUseCard, groupUseCard, typeCard } from "./nonlinear-cards.js";
import { type Action, isParameterCard, type Parameters } from "./parameters.js";
import { SifData } from "./problem-data.js";
import { type Section, sectionOfHeader } from "./sections.js";
import { boundCard, groupValueCard, startCard } from "./vector-cards.js";

const compilers: Record<Section, (context: DataContext, card: Card) => Action | undefined> = {
  variables: variableCard,
  groups: groupCard,
  constants: (context, card) => groupValueCard(context, card, context.data.constants),
  ranges: (context, card) => groupValueCard(context, card, context.data.ranges),
  bounds: boundCard,
  startPoint: startCard,
  quadratic: quadraticCard,
  elementType: (context, card) => typeCard(context, card, context.data.elements),
  elementUses: elementUseCard,
  groupType: (context, card) => typeCard(context, card, context.data.groups),
  groupUses: groupUseCard,
  objectBound: () => undefined,
};

/** In these sections field 2 names a vector, and only the first vector named is the problem's. */
const vectorSections: ReadonlySet<Section> = new Set(["constants", "ranges", "bounds", "startPoint"]);

/** Reads from NAME to the first ENDATA. */
export function readDataPart(reader: CardReader, parameters: Parameters, limits: ReadLimits): SifData {
  const data = new SifData(limits);
  const context = { data, parameters };
  const firstVector = new Map<Section, string>();
  const loops = new LoopRunner(parameters, limits);
  data.name = walkDataPart(reader, loops, (card, section) => {
    if (isParameterCard(card)) return loops.add(card, parameters.compile(card));
    if (section === undefined) return;
    if (vectorSections.has(section)) {
      if (!firstVector.has(section)) firstVector.set(section, card.name(2));
      if (firstVector.get(section) !== card.name(2)) return;
    }
    loops.add(card, compilers[section](context, card));
  });
  return data;
}

/** Follows the headers and loops, hands every other card to `visit`, and returns the problem's name. */
export function walkDataPart(
  reader: CardReader,
  loops: LoopRunner,
  visit: (card: Card, section: Section | undefined) => void,
): string {
  const first = reader.next() ?? reader.fail("the file is empty");
  if (!first.header?.startsWith("NAME")) first.fail("a SIF file must begin with a NAME card");
  let section: Section | undefined;
  for (let card = reader.nextInPart(); card.header !== "ENDATA"; card = reader.nextInPart()) {
    if (card.header !== undefined) {
      loops.requireClosed();
      section =
        sectionOfHeader.get(card.header) ?? card.fail(`${quote(card.header)} is not a section of the data part`);
    } else if (isLoopCard(card)) {
      loops.addLoopCard(card);
    } else {
      visit(card, section);
    }
  }
  loops.requireClosed();
  return first.title;
}
