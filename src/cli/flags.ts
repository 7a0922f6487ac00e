import { z } from 'zod';
import { flagKinds, flagOf } from '../job/parameters.ts';

/** A parameter as the command line and the manual show it. */
export interface Flag {
  parameter: string;
  flag: string;
  description: string;
  isSwitch: boolean;
  repeatable: boolean;
  required: boolean;
  /** What its value looks like: a unit, or the choices. */
  hint?: string;
  defaultText?: string;
}

export function flagsOf(schema: z.ZodObject): Flag[] {
  return Object.entries(schema.shape).map(([parameter, outer]) => {
    const layers: z.ZodType[] = [outer];
    for (let layer = outer; 'innerType' in layer.def; layer = layer.def.innerType) layers.push(layer.def.innerType);
    const inner = layers.at(-1)!;
    const kind = flagKinds.get(inner);
    const absent = (outer as z.ZodType).safeParse(undefined);
    const hasDefault = absent.data !== undefined && absent.data !== false;
    return {
      parameter,
      flag: flagOf(parameter),
      description: layers.find((layer) => layer.description)?.description ?? '',
      isSwitch: inner instanceof z.ZodBoolean,
      repeatable: kind?.repeatable ?? false,
      required: !absent.success,
      hint: inner instanceof z.ZodEnum ? inner.options.join('|') : kind?.hint,
      defaultText: hasDefault ? defaultText(absent.data) : undefined,
    };
  });
}

function defaultText(value: unknown): string | undefined {
  if (typeof value === 'number') return String(Number(value.toPrecision(6)));
  if (Array.isArray(value)) return value.map(defaultText).join() || undefined;
  return typeof value === 'object' ? undefined : String(value);
}
