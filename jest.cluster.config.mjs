import base from './jest.config.mjs';

const { projects, ...shared } = base;

// The tests that start servers of their own: local Sparks, YARN with HDFS, a metastore, Spark 3.5.
export default {
  ...shared,
  ...projects.find(({ displayName }) => displayName === 'spark'),
  displayName: 'cluster',
  roots: ['<rootDir>/test/cluster'],
  globalSetup: '<rootDir>/test/cluster/support/set-up.mjs',
  testTimeout: 600_000,
  verbose: true,
};
