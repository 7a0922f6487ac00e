import { expect, test } from '@jest/globals';
import { objectLabels } from '../../../src/formats/pings/labels.ts';
import { lastingLabels, withNamedFiles } from '../../../src/formats/pings/lasting-labels.ts';
import { nameParts } from '../../../src/formats/source.ts';

/** Appends each list of paths in turn, and gives the names of the last. `evidence` is by "path label". */
function namesAfter(imports, { objects = [], evidence = {} } = {}) {
  const table = { objects: new Set(objects), namedFiles: '' };
  let names;
  for (const paths of imports) {
    const sources = paths.map((path) => ({ name: `/data/${path}`, ...nameParts(path) }));
    const labels = lastingLabels(
      objectLabels(sources),
      table,
      ({ name }, label) => evidence[`${name.slice(6)} ${label}`],
    );
    names = sources.map((source) => labels.get(source));
    table.namedFiles = withNamedFiles(table.namedFiles, sources, labels);
    for (const name of names) table.objects.add(name);
  }
  return names;
}

const [ONE, TWO] = ['van1/track.csv', 'van2/track.csv'];

test.each([
  ['a namesake is another object', [[ONE], [TWO]], ['van2/track']],
  ['a file keeps its short name among namesakes', [[ONE], [ONE, TWO]], ['track', 'van2/track']],
  ['a file keeps its long name alone', [[ONE, TWO], [ONE]], ['van1/track']],
  ['a third namesake is named as the others', [[ONE, TWO], ['van3/track.csv']], ['van3/track']],
  [
    'a folder for each day holds the same object',
    [['2024-03-14/van.csv'], ['2024-03-15/van.csv', '2024/03/16/van.csv']],
    ['van', 'van'],
  ],
  ['other files have their usual names', [[ONE], ['a/b.csv', 'c/b.csv', 'd.csv']], ['a/b', 'c/b', 'd']],
])('%s', (_, imports, names) => {
  expect(namesAfter(imports)).toEqual(names);
});

test("a table that does not remember its files is settled by the objects' pings", () => {
  const objects = ['track'];
  expect(namesAfter([[TWO]], { objects })).toEqual(['track']);
  expect(namesAfter([[TWO]], { objects, evidence: { [`${TWO} track`]: { isBusy: true } } })).toEqual(['van2/track']);
  const evidence = { [`${TWO} track`]: { hasSamePing: true, isBusy: true } };
  expect(namesAfter([[ONE, TWO]], { objects, evidence })).toEqual(['van1/track', 'track']);
  expect(namesAfter([[ONE]], { objects: ['van1/track', 'van2/track'] })).toEqual(['van1/track']);
  expect(namesAfter([[ONE], [TWO]], { evidence })).toEqual(['track']);
});

test("what is remembered of many files fits a table's property", () => {
  const sources = Array.from({ length: 1000 }, (_, i) => ({ name: `/data/${i}.csv`, ...nameParts(`${i}.csv`) }));
  expect(withNamedFiles('', sources, objectLabels(sources))).toHaveLength(1200);
});
