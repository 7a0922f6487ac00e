import { kmlDocument, kmlFolder, kmlPlacemark } from '../../../src/formats/write/kml.ts';
import { writeWholeFile } from '../../../src/formats/write/whole-file.ts';
import { describeRule, type EventRule, formatDuration, type SiteEvent } from '../../../src/mining/events.ts';
import type { JobContext } from '../../../src/job/context.ts';
import type { RuleFacts } from './parameters.ts';
import { loadSites } from './states.ts';

/** KML colours are alpha, blue, green, red. The green pin is larger, so that it shows behind a red one at its site. */
const STYLES = [
  '<Style id="antecedent"><IconStyle><color>ff00ff00</color><scale>1.6</scale></IconStyle></Style>\n',
  '<Style id="consequent"><IconStyle><color>ff0000ff</color><scale>1.1</scale></IconStyle></Style>\n',
];

/** Writes `event_rules` as a folder of pins for each rule, and gives their number. */
export async function exportRulesKml(context: JobContext, file: string): Promise<number> {
  const { tables } = context;
  await tables.read('sites'); // There is no map without it.
  const sites = await loadSites(context);
  const rules = await tables.read('event_rules');
  const { facts, rows } = (await tables.info<RuleFacts>('event_rules'))!;
  const nameOf = (siteId: string): string => sites.get(siteId)?.name ?? siteId;
  const unplaced = new Set<string>();

  function folder(rule: EventRule): string {
    const [support, confidence, lift] = [rule.support, rule.confidence, rule.lift].map((n) => Number(n.toPrecision(4)));
    const pin = ({ offset, site_id, state }: SiteEvent, role: string): string => {
      const { lat = null, lon = null } = sites.get(site_id) ?? {};
      if (lat === null || lon === null) unplaced.add(site_id);
      const time = offset === 0 ? '' : `, +${formatDuration(offset * facts.stepS)}`;
      const name = `${nameOf(site_id)}: ${state}${time}`;
      const properties = { name, role, site_id, state, offset, support, confidence, lift };
      return kmlPlacemark(
        { properties, geometry: unplaced.has(site_id) ? null : { type: 'Point', coordinates: [lon!, lat!] } },
        role,
      );
    };
    return kmlFolder(`${rule.rank}. ${describeRule(rule, facts.stepS, nameOf)}`, [
      `<description>support ${support}, confidence ${confidence}, lift ${lift}</description>\n`,
      ...rule.antecedent.map((event) => pin(event, 'antecedent')),
      pin(rule.consequent, 'consequent'),
    ]);
  }

  async function* content(): AsyncGenerator<string> {
    yield* STYLES;
    for await (const batch of rules.orderBy('rank').batches())
      yield (batch.toArray() as EventRule[]).map(folder).join('');
  }
  await writeWholeFile(file, kmlDocument('event_rules', content()));
  if (unplaced.size > 0) context.note(`${unplaced.size} sites of the rules are not in sites, and so have no pin.`);
  return rows;
}
