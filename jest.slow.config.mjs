import base from './jest.config.mjs';

const { projects, ...shared } = base;

// The tests on the shared Spark that take too long for every change.
export default {
  ...shared,
  ...projects.find(({ displayName }) => displayName === 'spark'),
  displayName: 'slow',
  roots: ['<rootDir>/test/slow'],
  testTimeout: 3_600_000,
  verbose: true,
};
