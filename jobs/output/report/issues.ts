import { col, fn } from '../../../src/connect/index.ts';
import type { Issue, Issues } from '../../../src/report/payload.ts';
import { packWkt } from './shapes.ts';
import { sayCut, type Source } from './source.ts';

type Row = Omit<Issue, 'lines' | 'edgeIds' | 'osmWayIds'> & { wkt: string; edgeIds: string[]; osmWayIds: string[] };

export async function gatherIssues(source: Source): Promise<Issues | undefined> {
  const rows = await source.rows<Row>(
    'map issues',
    source.has('map_issues') &&
      source
        .table('map_issues')
        .orderBy(col('objects').desc(), 'kind', 'edge_ids', 'wkt')
        .limit(source.limits.issues)
        .select('kind', 'objects', 'trips', 'rule', 'name', 'lat', 'lon', 'wkt', {
          lawfulObjects: col('lawful_objects'),
          osmId: col('osm_id'),
          edgeIds: fn.coalesce(col('edge_ids'), fn.array()),
          osmWayIds: fn.coalesce(col('osm_way_ids').cast('array<string>'), fn.array()),
        }),
  );
  if (rows.length === 0) return undefined;
  return {
    issues: rows.map(({ wkt, osmWayIds, ...issue }) => ({
      ...issue,
      osmWayIds: osmWayIds.map(Number),
      lines: packWkt(wkt),
    })),
    leftOut: sayCut(rows.length, source.count('map_issues'), 'issues', 'those with the most vehicles'),
  };
}
