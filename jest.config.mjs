const common = {
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': ['@swc/jest', { jsc: { target: 'es2022' } }] },
};
const withSpark = {
  globalSetup: '<rootDir>/test/support/start-spark.mjs',
  globalTeardown: '<rootDir>/test/support/stop-spark.mjs',
};

export default {
  // The files share one Spark. One alone leaves half of two cores idle, waiting for plans and the metastore.
  maxWorkers: 2,
  testTimeout: 240_000,
  reporters: ['default', '<rootDir>/test/support/count-reporter.mjs'],
  projects: [
    { ...common, displayName: 'unit', roots: ['<rootDir>/test/unit'] },
    { ...common, ...withSpark, displayName: 'spark', roots: ['<rootDir>/test/spark'] },
  ],
};
