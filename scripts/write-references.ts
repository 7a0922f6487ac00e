import { writeFileSync } from 'node:fs';
import { packageFile } from '../src/package-files.ts';
import { references } from './references.ts';

for (const [name, text] of Object.entries(await references())) writeFileSync(packageFile('docs', name), text);
