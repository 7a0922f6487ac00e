// Where a job runs decides which of the common flags it takes.
import type { JSX } from 'preact';
import { Segments } from '../../../report/page/parts/controls.tsx';
import type { Field, Form, Values } from '../../protocol.ts';
import type { Draft } from '../drafts.ts';
import { Fields, Fold, named, without } from './fields.tsx';

const CLUSTER = ['queue', 'numExecutors', 'executorCores', 'executorMemory'];
const KERBEROS = ['principal', 'keytab'];
const LAUNCH = ['master', 'propertiesFile', 'name', 'driverMemory', 'warehouse'];

/** `shown` is never folded away, `unused` is not offered, and `flags` come with the choice. */
const PLACES = {
  none: {
    title: 'Without Spark',
    about: 'On this machine, from files to files. It needs no Java, and keeps no tables for the other jobs.',
    shown: [],
    unused: [],
    flags: { noSpark: true },
  },
  local: {
    title: 'Local Spark',
    about:
      'Spark on this machine, which keeps the tables that the other jobs read. It needs Java, and installs Spark once.',
    shown: [],
    unused: ['remote', ...CLUSTER, ...KERBEROS],
    flags: {},
  },
  yarn: {
    title: 'YARN',
    about: 'On the cluster that HADOOP_CONF_DIR named when tragitto ui was started.',
    shown: CLUSTER,
    unused: ['remote', 'master'],
    flags: { master: 'yarn' },
  },
  remote: {
    title: 'Remote server',
    about: 'On a Spark Connect server that is already running.',
    shown: ['remote'],
    unused: [...LAUNCH, ...CLUSTER, ...KERBEROS],
    flags: {},
  },
} satisfies Record<string, { title: string; about: string; shown: string[]; unused: string[]; flags: Values }>;
type Place = keyof typeof PLACES;

export const usesSpark = (form: Form): boolean => named(form.common, ['master']).length > 0;

function placesOf(form: Form): Place[] {
  const all = Object.keys(PLACES) as Place[];
  return named(form.fields, ['noSpark']).length > 0 ? all : all.filter((place) => place !== 'none');
}

export function placeOf(form: Form, { values }: Draft): Place {
  return placesOf(form).find((place) => place === values.where) ?? placesOf(form)[0];
}

function fieldsAt(place: Place, form: Form): Field[] {
  return place === 'none' ? named(form.common, ['timeZone']) : without(form.common, PLACES[place].unused);
}

/** Only what is offered counts, so that nothing typed for another place is sent unseen. */
export function valuesIn(fields: Field[], { values }: Draft): Values {
  return Object.fromEntries(fields.map(({ parameter }) => [parameter, values[parameter]]));
}

export function commonValues(form: Form, common: Draft): Values {
  const place = placeOf(form, common);
  return { ...valuesIn(fieldsAt(place, form), common), ...PLACES[place].flags };
}

/** `elsewhere` names the common flags that the screen shows in another place. */
export function Where({
  form,
  common,
  elsewhere = [],
}: {
  form: Form;
  common: Draft;
  elsewhere?: string[];
}): JSX.Element {
  const place = placeOf(form, common);
  const { about, shown } = PLACES[place];
  const fields = without(fieldsAt(place, form), elsewhere);
  const essential = named(fields, shown).map((field) => ({ ...field, required: field.parameter === 'remote' }));
  return (
    <>
      <Segments
        label="Where it runs"
        value={place}
        options={placesOf(form).map((one) => [one, PLACES[one].title] as const)}
        onChange={(where) => common.set({ where })}
      />
      <p class="hint">{about}</p>
      <Fields fields={essential} draft={common} />
      <Fold title="Spark and its tables" fields={without(fields, shown)} draft={common} />
    </>
  );
}
