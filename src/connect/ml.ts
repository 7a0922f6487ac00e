// MLlib's pattern mining, through Connect's ML commands.
import { randomUUID } from 'node:crypto';
import { TragittoError } from '../errors.ts';
import { DataFrame } from './data-frame.ts';
import type { _spark_connect_Fetch_Method_Args as Argument } from './generated/spark/connect/Fetch.ts';
import type { Session } from './session.ts';

const ML_HELPER = '______ML_CONNECT_HELPER______';
/** MLlib's own default: PrefixSpan goes on in one task once a prefix's sequences have fewer items than this. */
const LOCAL_PROJECTION_ITEMS = 32_000_000;

export interface FpGrowthModel {
  /** `items`, in no order, and `freq`. */
  itemsets: DataFrame;
  /** `antecedent`, `consequent` (an array of one item), `confidence`, `lift` and `support`. */
  rules: DataFrame;
}

/** Refuses a server that has no ML commands. */
export async function requireMl(session: Pick<Session, 'version'>): Promise<void> {
  const version = await session.version();
  if (Number.parseInt(version) >= 4) return;
  throw new TragittoError(
    `Mining needs the ML commands of Spark 4, and this server is Spark ${version}. Leave out --remote and unset ` +
      'SPARK_REMOTE: tragitto then starts its own Spark 4, on this machine or, with --master yarn, on the cluster.',
  );
}

/**
 * Fits FPGrowth to the column `items`, which must not repeat an item in a row. The model's frames are mined
 * whenever they are read, and only until `use` ends: then the server releases the model.
 */
export async function withFpGrowth<T>(
  session: Session,
  transactions: DataFrame,
  { minSupport, minConfidence = 0, partitions }: { minSupport: number; minConfidence?: number; partitions?: number },
  use: (model: FpGrowthModel) => Promise<T>,
): Promise<T> {
  // Otherwise the server mines the model once more to save it, and Spark 4.1 fails to tell its size.
  await session.setConf({ 'spark.connect.session.connectML.mlCache.memoryControl.enabled': 'false' });
  const params = {
    minSupport: { double: minSupport },
    minConfidence: { double: minConfidence },
    ...(partitions && { numPartitions: { integer: partitions } }),
  };
  const { ml: result } = await session.command({
    mlCommand: {
      fit: {
        estimator: { name: 'org.apache.spark.ml.fpm.FPGrowth', uid: randomUUID(), type: 'OPERATOR_TYPE_ESTIMATOR' },
        params: { params },
        dataset: transactions.relation,
      },
    },
  });
  const id = result?.operatorInfo?.objRef?.id;
  if (!id) throw new TragittoError('Spark fitted FPGrowth but gave no model.');
  try {
    return await use({ itemsets: fetch(session, id, 'freqItemsets'), rules: fetch(session, id, 'associationRules') });
  } finally {
    // Should this fail, the model goes with the session, and the first error is the one to tell.
    await session
      .uninterrupted(() => session.command({ mlCommand: { delete: { objRefs: [{ id }] } } }))
      .catch(() => {});
  }
}

/**
 * The frequent subsequences of the column `sequence`, an array of sets of items, as `sequence` and `freq`.
 * The server mines them each time that it plans the result, even to explain it.
 */
export function prefixSpan(
  session: Session,
  sequences: DataFrame,
  { minSupport, maxLength }: { minSupport: number; maxLength: number },
): DataFrame {
  return fetch(session, ML_HELPER, 'prefixSpanFindFrequentSequentialPatterns', [
    { input: sequences.relation },
    { param: { double: minSupport } },
    { param: { integer: maxLength } },
    { param: { integer: LOCAL_PROJECTION_ITEMS } },
    { param: { string: 'sequence' } },
  ]);
}

function fetch(session: Session, id: string, method: string, args: Argument[] = []): DataFrame {
  return new DataFrame(session, { mlRelation: { fetch: { objRef: { id }, methods: [{ method, args }] } } });
}
