// Rollups are worked out without the keys that have one value in all of a batch's files. The view itself has every key.
import { DEFAULT_FIELDS } from '../../../lib/datasets/flow-logs/fields';
import { fileWith } from '../../support/files';
import { V2_HEADER, synthetic } from '../../support/flow-logs';
import { hours, testLake } from '../../support/lake';
import { synthEstate } from '../../support/synth';

const HOME = { account: '111122223333', region: 'us-east-1' };
const OTHER = '444455556666';
const V2 = V2_HEADER.split(' ');
/** The folder then says whose a record is. */
const UNPLACED = DEFAULT_FIELDS.vpc.filter((field) => field !== 'account-id' && field !== 'region');
/** They are filed under the owner of the VPC. */
const SHARED_VPC = { seed: 2, fields: DEFAULT_FIELDS.vpc, account: OTHER, owner: HOME.account };
const NOON = hours('2025-03-02T11', '2025-03-02T13');

const config = (rollups: boolean) => ({
  ...HOME,
  flowLogs: { rollups, accounts: [OTHER], regions: ['eu-west-1'] },
});
const estates = [synthEstate(config(false)), synthEstate(config(true))];

test.each([
  ['one account within a day', [{}], 1],
  ['two accounts', [{}, { seed: 2, account: OTHER }], 2],
  ['two regions', [{}, { seed: 2, region: 'eu-west-1' }], 2],
  ['two formats', [{}, { seed: 2, fields: V2 }], 1],
  ['the default format alone', [{ fields: V2 }], 1],
  ['records that name their account and region', [{ fields: DEFAULT_FIELDS.vpc }], 1],
  ["another account's records in a shared VPC", [{}, SHARED_VPC], 1],
  ["that account's records alone", [SHARED_VPC], 1],
  ['the end of a year', [{ window: hours('2025-12-31T23', '2026-01-01T01') }], 2],
])('rollups of %s have the rows of the view', async (_, logs, places) => {
  const files = logs.map((given) => {
    const log = { ...HOME, rows: 300, window: NOON, fields: UNPLACED, ...given };
    const owner = 'owner' in log ? log.owner : log.account;
    return fileWith(synthetic(log), `${owner}_vpcflowlogs_${log.region}_fl-1_20250302T1100Z_a.log`);
  });
  const answers = [];
  for (const estate of estates) {
    const lake = testLake(estate);
    await lake.load(files);
    expect(await lake.rows('SELECT DISTINCT aws_account_id, aws_region, dt FROM flows')).toHaveLength(places);
    answers.push((await lake.rows('SELECT * FROM traffic')).map((row) => JSON.stringify(row)).sort());
  }
  const [view, stored] = answers;

  expect(view.length).toBeGreaterThan(50);
  expect(stored).toEqual(view);
});
