// A filled form as arguments. The server runs these, and the page shows the same.
import type { Field, Form, Values } from './protocol.ts';

export function valuesOf({ parameter, repeatable }: Field, values: Values): string[] {
  const value = values[parameter];
  const parts = typeof value !== 'string' ? [] : repeatable ? value.split('\n') : [value];
  return parts.map((part) => part.trim()).filter(Boolean);
}

export function argumentsOf(form: Form, values: Values): string[] {
  const fields = [...form.fields, ...form.common];
  const asFlags = (field: Field): string[] => {
    if (field.isSwitch) return values[field.parameter] === true ? [`--${field.flag}`] : [];
    return valuesOf(field, values).flatMap((value) =>
      value.startsWith('-') ? `--${field.flag}=${value}` : [`--${field.flag}`, value],
    );
  };
  const positionals = form.positionals.map((name) => fields.find(({ parameter }) => parameter === name)!);
  const words = positionals.map((field) => valuesOf(field, values));
  // A word that starts with a dash would pass for a flag, and a gap would move the later words up.
  const arePlain = words.every((some) => some.length > 0 && !some.some((word) => word.startsWith('-')));
  const named = arePlain ? fields.filter((field) => !positionals.includes(field)) : fields;
  return [...form.command.split(' '), ...(arePlain ? words.flat() : []), ...named.flatMap(asFlags)];
}

/** For a POSIX shell. */
export function commandLine(form: Form, values: Values): string {
  const quoted = (word: string): string =>
    /^[\w%+,./:=@-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
  return ['tragitto', ...argumentsOf(form, values).map(quoted)].join(' ');
}
