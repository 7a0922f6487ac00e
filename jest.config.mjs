const common = {
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': ['@swc/jest', { jsc: { target: 'es2022' } }] },
};
const withSpark = {
  globalSetup: '<rootDir>/test/support/start-spark.mjs',
  globalTeardown: '<rootDir>/test/support/stop-spark.mjs',
};

export default {
  // One test file at a time: they share one Spark, which takes every core.
  maxWorkers: 1,
  testTimeout: 240_000,
  reporters: ['default', '<rootDir>/test/support/count-reporter.mjs'],
  projects: [
    { ...common, displayName: 'unit', roots: ['<rootDir>/test/unit'] },
    { ...common, ...withSpark, displayName: 'spark', roots: ['<rootDir>/test/spark'] },
  ],
};
