import { spark } from './start-spark.mjs';

export default function stopSpark() {
  if (!process.env.TRAGITTO_TEST_WAREHOUSE) spark('stop');
}
