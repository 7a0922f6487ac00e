import { isObject, type JsonItem, tryParse } from '../json.ts';
import type { Source } from '../source.ts';
import { type Text, textLines } from '../text.ts';
import { objectTable } from './objects.ts';
import type { Table } from './table.ts';

/** The log of OwnTracks' Recorder: on each line a time, a topic and a message. Only locations are read. */
export function openRecorderLog(source: Source, text: Text): Promise<Table> {
  return objectTable(
    source.name,
    () => 'a Recorder log',
    async function* (tally) {
      for await (const { texts, firstLine } of textLines(source.name, text)) {
        yield texts.flatMap((entry, index): JsonItem[] => {
          const [message, line] = [entry.split('\t').slice(2).join('\t').trim(), firstLine + index];
          if (!message.startsWith('{')) return [];
          const value = tryParse(message, source.name, line);
          if (!isObject(value)) tally.drop('not a JSON object', source.name, line);
          return isObject(value) && value._type === 'location' ? [{ value, line }] : [];
        });
      }
    },
  );
}
