// What the modes of warnings and predictions share.
import type { JSX } from 'preact';
import type { Rules } from '../../payload.ts';
import { useNumberChoice } from '../address.ts';
import { useReport } from '../data.ts';
import { formatTime } from '../format.ts';
import { Slider } from '../parts/controls.tsx';
import { Swatch } from '../parts/legend.tsx';
import type { Sites } from './sites.ts';

export interface ChosenStep {
  step?: Rules['predictions'][number];
  slider: JSX.Element;
}

export function useChosenStep({ predictions }: Rules): ChosenStep {
  const { timeZone } = useReport().overview;
  const [at, setAt] = useNumberChoice('at', predictions.at(-1)?.at ?? 0, Infinity);
  const index = Math.max(
    0,
    predictions.findLastIndex((one) => one.at <= at),
  );
  const step = predictions.at(index);
  const slider = (
    <Slider
      label={`Time (${timeZone})`}
      value={index}
      text={formatTime(step?.at, timeZone, 'weekday')}
      max={predictions.length - 1}
      stepped
      onChange={(to) => setAt(predictions[to].at)}
    />
  );
  return { step, slider };
}

export function StateCell({ state, sites }: { state: string | null; sites: Sites }): JSX.Element {
  return state === null ? (
    <>–</>
  ) : (
    <span class="keyed whole">
      <Swatch {...sites.keyOf(state)} />
      {state}
    </span>
  );
}
