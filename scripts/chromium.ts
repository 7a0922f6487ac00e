// Opens a report in headless Chromium, for the tests, the benchmark and the README's picture.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Browser, type BrowserContextOptions, chromium, type Page } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const QUIET = ['gpu', 'quic', 'background-networking', 'component-update', 'sync'].map((what) => `--disable-${what}`);

export function findChromium(): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const onPath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name)));
  return process.env.TRAGITTO_CHROMIUM || onPath.find((path) => existsSync(path));
}

export function launchChromium(): Promise<Browser> {
  const executablePath = findChromium();
  if (!executablePath) throw new Error('There is no Chromium on PATH. Install it, or name it in TRAGITTO_CHROMIUM.');
  return chromium.launch({ executablePath, args: [...QUIET, '--no-first-run'] });
}

export interface Visit {
  page: Page;
  /** Console errors and warnings, and uncaught exceptions. */
  errors: string[];
  /** What the page asked the network for. Each gets an empty picture from here, and none leaves the machine. */
  requests: string[];
  /** Goes to an address within the report, such as `#trips?trip=a`, and waits until it is drawn. */
  go(hash: string): Promise<void>;
  /** Waits until nothing is left to unpack or draw. */
  settle(): Promise<void>;
}

export async function visitReport(browser: Browser, file: string, options: BrowserContextOptions = {}): Promise<Visit> {
  const page = await browser.newPage({ viewport: { width: 1366, height: 768 }, ...options });
  const [errors, requests]: string[][] = [[], []];
  page.on('console', (message) => ['error', 'warning'].includes(message.type()) && errors.push(message.text()));
  page.on('pageerror', (error) => errors.push(error.stack ?? error.message));
  await page.route(/^(?!file:|data:)/, (route) => {
    requests.push(route.request().url());
    return route.fulfill({ contentType: 'image/svg+xml', body: '<svg xmlns="http://www.w3.org/2000/svg"/>' });
  });
  const settle = async (): Promise<void> => {
    await page.evaluate('new Promise((done) => requestAnimationFrame(() => setTimeout(done)))');
    await page.waitForSelector('body:has(main):not(:has([aria-busy=true]))');
  };
  const go = async (hash: string): Promise<void> => {
    await page.goto(pathToFileURL(file).href + hash);
    await settle();
  };
  return { page, errors, requests, go, settle };
}
