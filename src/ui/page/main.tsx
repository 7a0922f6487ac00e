import '../../report/page/styles/index.ts';
import './launcher.css';
import { render } from 'preact';
import type { Start } from '../protocol.ts';
import { ask } from './api.ts';
import { App } from './app.tsx';

const root = document.getElementById('app')!;

// A file that is dropped beside its place would replace the page.
for (const name of ['dragover', 'drop']) addEventListener(name, (event) => event.preventDefault());

ask<Start>('GET', 'start').then(
  (start) => render(<App start={start} />, root),
  (error: Error) => render(<p class="message">{error.message}</p>, root),
);
