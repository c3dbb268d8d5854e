import { z } from 'zod';
import type { ConfigSection } from '../../config/section';
import { named } from '../../config/values';
import { AIRPORT, TRIP } from './names';
import { FLIGHTS, WEATHER } from './tables';

const redshift = z.strictObject({
  baseCapacity: z.int().min(4).max(1024).optional().describe('In RPUs: 4, or a multiple of 8. Default: 4.'),
  monthlyRpuHours: z
    .int()
    .positive()
    .optional()
    .describe('Redshift stops for the month after this many. Default: 100.'),
  network: z
    .strictObject({
      subnetIds: z.array(z.string()).min(2).describe('The ids of private subnets, in two zones or more.'),
      securityGroupIds: z
        .array(z.string())
        .min(1)
        .describe("The ids of the workgroup's security groups, which have to admit the clients."),
    })
    .optional()
    .describe(
      'Private subnets and security groups, for JDBC clients. Default: a new VPC that nothing can reach.',
    ),
  flightSource: z
    .string()
    .optional()
    .describe("A Redshift table, as schema.table, for the jobs to read in place of the lake's flights."),
});

const settings = z.strictObject({
  stations: z
    .record(z.string(), named(AIRPORT))
    .optional()
    .describe('The airport of each weather station, besides those of twelve large ones.'),
  minFlights: z
    .int()
    .positive()
    .optional()
    .describe('A mean of fewer flights is left out of the answers. Default: 1.'),
  trips: z
    .array(named(TRIP))
    .optional()
    .describe('The routes whose best trips the jobs keep. Default: all, up to a million trips.'),
  filesPerTrigger: z
    .int()
    .positive()
    .optional()
    .describe('How many new files the streaming job reads at a time. Default: 8.'),
  testFrom: z.iso
    .date({ error: 'has to be a day such as 2013-11-01' })
    .optional()
    .describe('The first day that the model is tested on. Default: the last two months.'),
  cutoff: z
    .number()
    .min(0)
    .max(1)
    .optional()
    .describe('The probability from which a flight is predicted late. Default: 0.3.'),
  maxExecutors: z
    .int()
    .positive()
    .optional()
    .describe('The most that a job on EMR Serverless takes, of 4 vCPUs each. Default: 3.'),
  image: z
    .string()
    .optional()
    .describe('The ECR URI of an arm64 image for EMR Serverless, with further Python packages.'),
  runtime: z
    .enum(['emr-serverless', 'eks'])
    .optional()
    .describe('Where the jobs run. "eks" needs that section. Default: emr-serverless.'),
  redshift: redshift.optional().describe('Redshift Serverless over the whole lake.'),
});

export type FlightsConfig = z.infer<typeof settings>;

export const FLIGHTS_SECTION: ConfigSection<FlightsConfig> = {
  key: 'flights',
  description: 'US flights and weather, with Spark jobs and optionally Redshift.',
  tables: [FLIGHTS.name, WEATHER.name],
  schema: () => settings,
};
