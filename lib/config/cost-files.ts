import { z } from 'zod';
import type { Estate } from '../assembly/estate';
import { LIST_PRICES, pricesIn, type Prices } from '../cost/prices';
import { ASSUMED, type Volumes } from '../cost/volumes';
import { MAX_RECORD_BYTES } from '../rows/rules';
import { loadJsonFile } from './json-file';
import { PRICE_DESCRIPTIONS } from './price-descriptions';

const amount = z.number().min(0);
const tier = z.strictObject({
  fromGb: amount.describe('The GB in a month from which this step applies.'),
  perGb: amount.describe('The price of each GB in this step.'),
});

const listPrices = new Map(Object.entries(LIST_PRICES));

const ownPrices = Object.entries(PRICE_DESCRIPTIONS).map(([name, description]) => {
  const price = listPrices.get(name);
  const schema =
    typeof price === 'number'
      ? amount.optional().describe(`${description} Default: ${price}.`)
      : z.array(tier).min(1).optional().describe(description);
  return [name, schema] as const;
});

export const pricesSchema = z.strictObject(Object.fromEntries(ownPrices));

/** An estate's prices, with those of a file, if one is given, in their place. */
export function loadPrices(estate: Pick<Estate, 'stacks'>, file: string | undefined): Prices {
  const base = pricesIn(estate);
  if (file === undefined) return base;
  const schema = pricesSchema.extend({ source: z.string().optional() });
  return { ...base, source: `${base.source}, with those in ${file}`, ...loadJsonFile(schema, file) };
}

/** @param tables Those that may be named. */
export function loadVolumes(file: string, tables: readonly string[]): Volumes {
  const table = z
    .strictObject({
      rowsPerSecond: amount.optional(),
      gbPerDay: amount.optional(),
      rowBytes: z.number().min(1).optional(),
      rowsPerRecord: z.number().min(1).optional(),
      devices: amount.optional(),
      compression: z.number().min(1).optional(),
    })
    .superRefine(({ rowsPerSecond, gbPerDay, rowBytes = ASSUMED.rowBytes, rowsPerRecord = 1 }, context) => {
      if (rowBytes * rowsPerRecord > MAX_RECORD_BYTES)
        context.addIssue({
          code: 'custom',
          message: 'has records of more than 1,000 KiB, which Firehose refuses.',
        });
      if ((rowsPerSecond === undefined) === (gbPerDay === undefined))
        context.addIssue({ code: 'custom', message: 'needs exactly one of "rowsPerSecond" and "gbPerDay".' });
    });
  const volumes = z.strictObject({
    tables: z.strictObject(Object.fromEntries(tables.map((name) => [name, table.optional()]))).optional(),
    queries: z.strictObject({ perDay: amount, gbEach: amount }).optional(),
    sparkCoreHours: amount.optional(),
    redshiftHours: amount.optional(),
    months: amount.optional(),
    eks: z.strictObject({ executorCoreHours: amount.optional(), jobHours: amount.optional() }).optional(),
    offHours: z
      .record(
        z.string(),
        z.strictObject({
          instances: amount.optional(),
          usdPerInstanceHour: amount.optional(),
          loadBalanced: z.boolean().optional(),
        }),
      )
      .optional(),
  });
  return loadJsonFile(volumes, file);
}
