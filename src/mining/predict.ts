import { type EventRule, leadOf } from './events.ts';

export type PredictingRule = Pick<EventRule, 'rank' | 'antecedent' | 'consequent' | 'count' | 'confidence'>;

export interface PredictOptions {
  /** `first` is the method of Ferrero 2019. `cautious` keeps the present state unless a rule is sure of a change. */
  method: 'cautious' | 'first';
  aheadSteps: number;
  /** For `cautious`: the confidence that a rule of change must surely have. */
  overrule: number;
  /** The state that is of no interest, where there is one. */
  usualState?: string;
}

export interface Prediction {
  state: string | null;
  rule?: PredictingRule;
}

/** Undefined in a gap. */
export type StateAt = (siteId: string, step: number) => string | undefined;

/** One-sided 99%: of the thousands of rules tried, some look good by luck. */
const SURE_Z = 2.326;
/**
 * A miss of a rare state costs more F1 than a miss of the usual one, so foretelling its end pays only at a confidence
 * well above a half.
 */
const SURE_RETURN = 0.75;

/** The least confidence that a rule's counts leave plausible: the lower end of Wilson's score interval. */
export function sureConfidence({ count, confidence }: Pick<EventRule, 'count' | 'confidence'>): number {
  const cases = count / confidence;
  const spread = SURE_Z * Math.sqrt((confidence * (1 - confidence)) / cases + (SURE_Z / (2 * cases)) ** 2);
  return (confidence + SURE_Z ** 2 / (2 * cases) - spread) / (1 + SURE_Z ** 2 / cases);
}

/** Predicts a site's state at a step, from states that are at least `aheadSteps` earlier. */
export function createPredictor(
  rules: readonly PredictingRule[],
  options: PredictOptions,
): (siteId: string, step: number, stateAt: StateAt) => Prediction {
  const { method, aheadSteps } = options;
  const inTime = rules.filter((rule) => leadOf(rule) >= aheadSteps).sort((a, b) => a.rank - b.rank);
  const rulesOfSite = new Map<string, { rule: PredictingRule; from?: string }[]>();
  for (const rule of method === 'first' ? inTime : inCautiousOrder(inTime, options)) {
    const { site_id } = rule.consequent;
    if (!rulesOfSite.has(site_id)) rulesOfSite.set(site_id, []);
    rulesOfSite.get(site_id)!.push({ rule, from: method === 'first' ? undefined : startingState(rule) });
  }

  return (siteId, step, stateAt) => {
    const present = stateAt(siteId, step - aheadSteps);
    for (const { rule, from } of rulesOfSite.get(siteId) ?? []) {
      if (from !== undefined && from !== present) continue;
      const start = step - rule.consequent.offset;
      if (rule.antecedent.every(({ offset, site_id, state }) => stateAt(site_id, start + offset) === state)) {
        return { state: rule.consequent.state, rule };
      }
    }
    return { state: method === 'first' ? null : (present ?? null) };
  };
}

/** The state of the consequent's site at the time of the last antecedent, where the rule names it. */
function startingState({ antecedent, consequent }: PredictingRule): string | undefined {
  const now = antecedent[antecedent.length - 1].offset;
  return antecedent.find(({ offset, site_id }) => offset === now && site_id === consequent.site_id)?.state;
}

/**
 * Sure changes, then stays. A rule that does not name the site's own state is of no use here: "B is full after A is"
 * mostly holds because B was full already, and says little about a B that is not.
 */
function inCautiousOrder(rules: PredictingRule[], { overrule, usualState }: PredictOptions): PredictingRule[] {
  const stays = (rule: PredictingRule): boolean => startingState(rule) === rule.consequent.state;
  const isSure = (rule: PredictingRule): boolean =>
    sureConfidence(rule) > Math.max(overrule, rule.consequent.state === usualState ? SURE_RETURN : 0);
  const known = rules
    .filter((rule) => startingState(rule) !== undefined)
    .sort((a, b) => leadOf(a) - leadOf(b) || sureConfidence(b) - sureConfidence(a));
  return [...known.filter((rule) => !stays(rule) && isSure(rule)), ...known.filter(stays)];
}
