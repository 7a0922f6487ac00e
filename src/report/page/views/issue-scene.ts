import type { LatLngTuple } from 'leaflet';
import { unpackLine } from '../../packed-line.ts';
import type { Issue } from '../../payload.ts';
import { BLUE, GREEN, INK, PURPLE, VERMILION } from '../colours.ts';
import { counted } from '../format.ts';
import { drawChevrons, drawMark, type Shape, strokeLine } from '../map/marks.ts';
import { nearestOf, type Scene } from '../map/scene.ts';
import type { Key } from '../parts/legend.tsx';

export const ISSUE_KINDS: Record<Issue['kind'], Key & { shape: Shape; deed: string }> = {
  wrong_way: { shape: 'circle', colour: VERMILION, label: 'One-way', deed: 'drove against this one-way street' },
  forbidden_turn: { shape: 'cross', colour: BLUE, label: 'Forbidden turn', deed: 'took this forbidden turn' },
  closed_road: { shape: 'square', colour: GREEN, label: 'Closed road', deed: 'took this closed road' },
  missing_road: {
    shape: 'diamond',
    colour: PURPLE,
    label: 'Missing road',
    deed: 'left the roads here and rejoined them',
  },
};

const placeOf = ({ lat, lon }: Issue): LatLngTuple => [lat, lon];

export function describeIssue({ kind, objects }: Issue): string {
  return `${counted(objects, 'vehicle')} ${ISSUE_KINDS[kind].deed}`;
}

export function issueScene(issues: Issue[], chosen: Issue | undefined, choose: (issue: Issue) => void): Scene {
  const linesOf = new Map(issues.map((issue) => [issue, issue.lines.map(unpackLine)]));
  // The chosen one lies on top, and below it those with the most vehicles.
  const drawn = [...(chosen ? [chosen] : []), ...issues.filter((issue) => issue !== chosen)].reverse();
  return {
    paint(surface) {
      const { pen, at } = surface;
      for (const issue of drawn) {
        const { shape, colour } = ISSUE_KINDS[issue.kind];
        const lines = linesOf.get(issue)!.map((line) => line.map(at));
        const isChosen = issue === chosen;
        for (const line of lines) strokeLine(pen, line, isChosen ? INK : '#fff', isChosen ? 10 : 5);
        for (const line of lines) strokeLine(pen, line, colour, isChosen ? 7.5 : 3);
        if (isChosen) for (const line of lines) drawChevrons(surface, line, 22);
        drawMark(pen, at(placeOf(issue)), { shape, radius: isChosen ? 7 : 5, fill: colour });
      }
    },
    find(place, reach) {
      const issue = nearestOf(issues, placeOf, place, reach);
      return (
        issue && {
          lines: [issue.name ?? ISSUE_KINDS[issue.kind].label, describeIssue(issue)],
          choose: () => choose(issue),
        }
      );
    },
  };
}
