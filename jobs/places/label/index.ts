import { col, type Column, countDistinct, type DataFrame, lit, when } from '../../../src/connect/index.ts';
import { InputError } from '../../../src/errors.ts';
import { type Calendar, DAY_S } from '../../../src/places/labels/diary.ts';
import { HOURS_DEFAULTS, WINDOW_DEFAULTS } from '../../../src/places/labels/options.ts';
import labelsUdf from '../../../udfs/places/labels.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { defineJob } from '../../../src/job/job.ts';
import { formatCount } from '../../../src/job/wording.ts';
import { localSeconds } from '../../../src/columns/time.ts';
import { type VisitFacts, zoneOfVisits } from '../shared/visit-facts.ts';
import { hoursOfVisits, labelByHours } from './hours.ts';
import { type LabelParameters, labelParameters, parseBand } from './parameters.ts';

export default defineJob({
  command: 'label',
  describe: 'Label each staypoint as home, work or frequented',
  parameters: labelParameters,
  examples: ['tragitto label', 'tragitto label --workdays 7,1,2,3,4', 'tragitto label --method hours'],
  run: (context, parameters) =>
    context.step('label', async () => {
      const timeZone = await zoneOfVisits(context);
      const visits = (await context.tables.read('visits')).withColumns({
        from_s: localSeconds(col('arrived_at'), col('arrived_offset_s'), timeZone),
        to_s: localSeconds(col('left_at'), col('left_offset_s'), timeZone),
      });
      const method = parameters.method === 'hours' ? byHours : byWindows;
      const labels = await context.tables.replace('staypoint_labels', await method(context, visits, parameters), {
        from: ['visits', 'staypoints'],
        facts: { ...parameters, timeZone },
      });
      return report(context, labels);
    }),
});

function calendarOf({ nightHours, workHours, workdays }: LabelParameters, defaults: Calendar): Calendar {
  return {
    nightHours: nightHours ? parseBand(nightHours) : defaults.nightHours,
    workHours: workHours ? parseBand(workHours) : defaults.workHours,
    workdays: workdays ?? defaults.workdays,
  };
}

async function byWindows(context: JobContext, visits: DataFrame, parameters: LabelParameters): Promise<DataFrame> {
  const { labels } = await context.applyUdf(labelsUdf, {
    key: 'object_id',
    inputs: { visits },
    parameters: {
      ...calendarOf(parameters, WINDOW_DEFAULTS),
      homeWindowDays: Math.round(parameters.homeWindow / DAY_S),
      workWindowDays: Math.round(parameters.workWindow / DAY_S),
      minNights: parameters.minNights,
      minWorkdays: parameters.minWorkdays,
    },
  });
  // A staypoint where every stop was too short has no visit.
  const never = lit(null).cast('timestamp');
  const unvisited = (await context.tables.read('staypoints'))
    .join(labels, ['object_id', 'place_id'], 'anti')
    .select('object_id', 'place_id', { label: 'frequented', valid_from: never, valid_to: never });
  return labels.union(unvisited);
}

async function byHours(context: JobContext, visits: DataFrame, parameters: LabelParameters): Promise<DataFrame> {
  const { imported, timeZone } = (await context.tables.info<VisitFacts>('visits'))!.facts;
  const wanted = await zoneOfVisits(context);
  if (!imported && timeZone !== undefined && timeZone !== wanted) {
    throw new InputError(
      `staypoint_hours holds the hours of ${timeZone}. Renew it with: tragitto staypoints --time-zone ${wanted}`,
    );
  }
  const hours = imported ? hoursOfVisits(visits) : await context.tables.readToJoin('staypoint_hours', 'staypoints');
  return labelByHours(hours, visits, calendarOf(parameters, HOURS_DEFAULTS));
}

async function report(context: JobContext, labels: DataFrame): Promise<{ withHome: number; withWork: number }> {
  const peopleWith = (label: string): Column => countDistinct(when(col('label').eq(label), col('object_id')));
  const { people, withHome, withWork } = await context.measure(labels, {
    people: countDistinct(col('object_id')),
    withHome: peopleWith('home'),
    withWork: peopleWith('work'),
  });
  context.countInput('people', people);
  context.say(
    `Of ${formatCount(people)} people, ${formatCount(withHome)} have a home and ${formatCount(withWork)} a workplace.`,
  );
  return { withHome, withWork };
}
