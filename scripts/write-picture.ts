// Takes the README's picture from the demo's report: write-picture.ts [REPORT]
import { existsSync } from 'node:fs';
import { packageFile } from '../src/package-files.ts';
import { launchChromium, visitReport } from './chromium.ts';

const report = process.argv[2] ?? 'tragitto-demo/report.html';
if (!existsSync(report)) throw new Error(`There is no ${report}. Make it with: make demo`);

const browser = await launchChromium();
try {
  const { page, go, settle, errors } = await visitReport(browser, report, { viewport: { width: 1280, height: 760 } });
  await go('#traffic');
  // Without the date of the report, the picture changes only when the page or the demo does.
  await page.addStyleTag({ content: '.top p { display: none }' });
  await settle();
  if (errors.length > 0) throw new Error(errors.join('\n'));
  await page.screenshot({ path: packageFile('docs', 'demo.png') });
} finally {
  await browser.close();
}
