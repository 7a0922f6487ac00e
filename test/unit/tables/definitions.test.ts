import { expect, test } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { packageFile } from '../../../src/package-files.ts';
import { quoteName, quoteText } from '../../../src/connect/index.ts';
import { definitionOf, tableNames } from '../../../src/tables/definitions.ts';

/** The columns that users' queries may rely on. */
const PROMISED = {
  pings: 'object_id trip_id ts lat lon accuracy_m speed_mps heading_deg utc_offset_s',
  road_edges: 'edge_id source target oneway osm_way_id highway name speed_kmh length_m wkt',
  zones: 'layer zone wkt',
  sites: 'site_id name lat lon',
  readings: 'site_id ts used free state',
  trip_points: 'trip_id object_id seq ts lat lon',
  neighbours: 'trip_id seq edge_id rank distance_m offset_m emission',
  paths: 'from_edge from_forward to_edge to_forward length_m depth via',
  matched_points: 'trip_id seq ts status edge_id forward offset_m lat lon distance_m confidence',
  matched_edges: 'trip_id part seq edge_id forward osm_way_id entered_at left_at length_m speed_mps',
  matched_trips: 'trip_id object_id status parts points matched_points length_m confidence wkt',
  edge_traffic: 'edge_id forward weekday hour trips median_speed_mps',
  staypoints: 'object_id place_id lat lon pings',
  visits: 'object_id place_id arrived_at left_at',
  staypoint_labels: 'object_id place_id label valid_from valid_to',
  staypoint_zones: 'object_id place_id layer zone',
  flows:
    'from_zone from_label from_weekday from_hour to_zone to_label to_weekday to_hour people moves median_duration_s',
  region_sets: 'regions count support',
  event_rules: 'antecedent consequent support confidence lift',
  predictions: 'site_id ts predicted actual confidence',
};

test.each(Object.entries(PROMISED))('%s keeps its promised columns', (table, columns) => {
  expect(definitionOf(table).columns.map(({ name }) => name)).toEqual(expect.arrayContaining(columns.split(' ')));
});

test.each(tableNames())('%s has a format version and a comment on every column', (table) => {
  const { format, columns } = definitionOf(table);
  expect(format).toBeGreaterThanOrEqual(1);
  expect(columns.filter(({ comment }) => comment !== '')).toHaveLength(
    readFileSync(packageFile('hive-ddl', `${table}.hql`), 'utf8').match(/^ +\S/gm).length,
  );
});

test('names and texts cannot end their quotes', () => {
  expect(quoteName('a`b')).toBe('`a``b`');
  expect(quoteText(String.raw`it's \ $`)).toBe(String.raw`'it\'s \\ \u0024'`);
});
