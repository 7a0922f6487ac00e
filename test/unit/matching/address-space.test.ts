import { expect, test } from '@jest/globals';
import { dirname } from 'node:path';
import { mayReserveAddresses } from '../../../src/pipe/address-space.ts';
import { scratchFolder } from '../../support/scratch.ts';

const { write } = scratchFolder();
const check = (value, name = 'vmem') =>
  `<property>\n<name>yarn.nodemanager.${name}-check-enabled</name>\n<value>${value}</value>\n</property>`;

test.each([
  [check(false), true],
  [check(true) + check(false, 'pmem'), false],
  [`<!-- ${check(false)} -->`, false],
  ['', false],
])('on YARN, WebAssembly needs the check of virtual memory to be off: %j', (properties, expected) => {
  const HADOOP_CONF_DIR = dirname(write('yarn-site.xml', `<configuration>${properties}</configuration>`));
  expect(mayReserveAddresses({ CONTAINER_ID: 'container_1', HADOOP_CONF_DIR })).toBe(expected);
});

test('it is used off YARN and not where the settings cannot be read, unless the user says otherwise', () => {
  const unreadable = { CONTAINER_ID: 'container_1', HADOOP_CONF_DIR: '/nowhere' };
  const environments = [{}, unreadable, { TRAGITTO_WASM: '0' }, { ...unreadable, TRAGITTO_WASM: '1' }];
  expect(environments.map(mayReserveAddresses)).toEqual([true, false, false, true]);
});
