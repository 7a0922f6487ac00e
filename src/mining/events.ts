/** A site in a state, `offset` steps into a window. Spelled as in the tables. */
export interface SiteEvent {
  offset: number;
  site_id: string;
  state: string;
}

/** A row of `event_rules`. */
export interface EventRule {
  rank: number;
  /** In order of offset. */
  antecedent: SiteEvent[];
  consequent: SiteEvent;
  count: number;
  support: number;
  confidence: number;
  lift: number;
  days: number | null;
}

/** The steps from the last antecedent to the consequent. */
export const leadOf = ({ antecedent, consequent }: Pick<EventRule, 'antecedent' | 'consequent'>): number =>
  consequent.offset - antecedent[antecedent.length - 1].offset;

/** 5400 as `90 min`. */
export function formatDuration(seconds: number): string {
  if (seconds % 86_400 === 0) return `${seconds / 86_400} d`;
  if (seconds % 3600 === 0) return `${seconds / 3600} h`;
  return seconds % 60 === 0 ? `${seconds / 60} min` : `${seconds} s`;
}

/** "When Park is empty and Pier was full 1 h before, Mall is full 30 min later" */
export function describeRule(rule: EventRule, stepS: number, nameOf: (siteId: string) => string): string {
  const { antecedent, consequent } = rule;
  const now = consequent.offset - leadOf(rule);
  const conditions = antecedent
    .toSorted((a, b) => b.offset - a.offset)
    .map(({ offset, site_id, state }) =>
      offset === now
        ? `${nameOf(site_id)} is ${state}`
        : `${nameOf(site_id)} was ${state} ${formatDuration((now - offset) * stepS)} before`,
    );
  const later = formatDuration(leadOf(rule) * stepS);
  return `When ${conditions.join(' and ')}, ${nameOf(consequent.site_id)} is ${consequent.state} ${later} later`;
}
