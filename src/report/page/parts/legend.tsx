import type { JSX } from 'preact';
import type { Scale } from '../colours.ts';
import type { Shape } from '../map/marks.ts';

export interface Key {
  shape: Shape | 'ring' | 'line' | 'outline' | 'thin' | 'dashes' | 'arrow' | 'area';
  colour: string;
  label: string;
}

const SYMBOLS: Record<Key['shape'], JSX.Element> = {
  circle: <circle cx="11" cy="7" r="4.5" stroke="none" />,
  ring: <circle cx="11" cy="7" r="4" fill="#fff" stroke-width="1.8" />,
  square: <rect x="6.5" y="2.5" width="9" height="9" stroke="none" />,
  diamond: <path d="M11 1l6 6-6 6-6-6z" stroke="none" />,
  cross: <path d="M7 3l8 8M15 3l-8 8" stroke-width="2.5" />,
  line: <path d="M3 7h16" stroke-width="4" />,
  outline: <rect x="2" y="4" width="18" height="6" rx="3" fill="#fff" stroke-width="2.2" />,
  thin: <path d="M2 7h18" stroke-width="1.5" />,
  dashes: <path d="M2 7h19" stroke-width="2.5" stroke-dasharray="2 5.5" />,
  arrow: <path d="M2 7h12M14 3.5l6 3.5-6 3.5z" stroke-width="2" />,
  area: <rect x="2" y="1" width="18" height="12" rx="2" stroke="none" opacity="0.75" />,
};

export function Swatch({ shape, colour }: Omit<Key, 'label'>): JSX.Element {
  return (
    <svg class="swatch" viewBox="0 0 22 14" fill={colour} stroke={colour} aria-hidden="true">
      {SYMBOLS[shape]}
    </svg>
  );
}

export function Legend({ title, keys }: { title?: string; keys: (Key | false)[] }): JSX.Element {
  return (
    <div class="keys">
      {title && <b>{title}</b>}
      {keys.map(
        (key) =>
          key && (
            <span>
              <Swatch {...key} />
              {key.label}
            </span>
          ),
      )}
    </div>
  );
}

export function keysOf({ classes }: Scale, shape: Key['shape']): Key[] {
  return classes.map((entry) => ({ ...entry, shape })).reverse();
}
