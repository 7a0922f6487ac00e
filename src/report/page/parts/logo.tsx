import type { JSX } from 'preact';

export function Logo(): JSX.Element {
  return (
    <h1>
      <svg viewBox="0 0 24 24" aria-hidden="true">
        <path d="M4 19v-6h8V5h8" />
        <circle cx="4" cy="19" r="3" />
        <circle cx="20" cy="5" r="3" />
      </svg>
      tragitto
    </h1>
  );
}
