import './styles/index.ts';
import { render } from 'preact';
import { App } from './app.tsx';
import { loadSection } from './data.ts';
import { prepareBase } from './map/base.ts';

const root = document.getElementById('app')!;

async function start(): Promise<void> {
  // A canvas does not draw its text again when a font arrives.
  const font = document.fonts.load('12px Inter');
  const [overview, base] = await Promise.all([loadSection('overview'), loadSection('base'), font]);
  document.title = overview.database ? `${overview.database} · tragitto report` : 'tragitto report';
  render(<App report={{ overview, base: prepareBase(base) }} />, root);
}

start().catch((error: unknown) => {
  const advice = 'This report cannot be shown. It needs a complete file and a browser from 2023 or later.';
  render(<p class="message">{advice}</p>, root);
  throw error;
});
