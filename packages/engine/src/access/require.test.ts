import { encodeBoolean, encodeText, NATIVE } from '@cql-explain/values/internal';
import { expect, test } from 'vitest';
import type { Caller, Identity } from '../api.ts';
import { ERROR_CODE } from '../errors.ts';
import { ClusterError, type SessionResult } from '../session.ts';
import { administerGrants, RecentRights } from './index.ts';
import { requireExplainGrant } from './require.ts';

const ALLOW_ALL = 'LIST PERMISSIONS operation is not supported by AllowAllAuthorizer';
const DENIED = { code: ERROR_CODE.unauthorized };

const roles = (...names: string[]): SessionResult => ({
  columns: ['role', 'super'].map((name) => ({ keyspace: '', table: '', name, type: NATIVE.text })),
  rows: names.map((name) => [encodeText(name), encodeBoolean(false)]),
  warnings: [],
});

/** A caller whose cluster gives these answers in turn. */
function callerAnswered(
  answers: (SessionResult | Error)[],
  identity: Identity = { kind: 'role', name: 'bob' },
): Caller {
  async function execute() {
    const answer = answers.shift() ?? new Error('One request too many');
    if (answer instanceof Error) throw answer;
    return answer;
  }
  return { identity, session: { execute } };
}

test('a cluster without login needs no grant, and keeps none', async () => {
  const caller = callerAnswered([], { kind: 'no-login' });
  expect(await requireExplainGrant(caller, true)).toMatchObject({ grants: 'all' });
  const grant = {
    kind: 'grant-explain',
    analyze: false,
    grantee: 'bob',
    span: { start: 0, end: 0 },
  } as const;
  await expect(administerGrants(grant, caller)).rejects.toThrow(/has no login/);
});

test('a caller whose role is not known is denied', async () => {
  const caller = callerAnswered([roles('cql_explain')], { kind: 'unknown' });
  await expect(requireExplainGrant(caller, false)).rejects.toMatchObject(DENIED);
});

test('with login but AllowAllAuthorizer, every table is open and the grant is still needed', async () => {
  const answers = () => [roles('bob', 'cql_explain'), new ClusterError(ERROR_CODE.invalid, ALLOW_ALL)];
  expect(await requireExplainGrant(callerAnswered(answers()), false)).toEqual({
    role: 'bob',
    superuser: false,
    grants: 'all',
  });
  await expect(requireExplainGrant(callerAnswered(answers()), true)).rejects.toMatchObject(DENIED);
});

test.each([
  new ClusterError(ERROR_CODE.unavailable, 'Cannot achieve consistency level LOCAL_QUORUM'),
  new ClusterError(ERROR_CODE.invalid, `<role ${ALLOW_ALL}> doesn't exist`),
  new Error('The connection closed'),
])('a check that fails with "$message" denies', async (failure) => {
  for (const answers of [[failure], [roles('bob', 'cql_explain'), failure]]) {
    await expect(requireExplainGrant(callerAnswered(answers), false)).rejects.toMatchObject({
      ...DENIED,
      message: expect.stringContaining(failure.message),
    });
  }
});

test("only in a flood are a role's rights used again, for a second, by that role's plain EXPLAINs", async () => {
  let now = 0;
  const recent = new RecentRights(() => now);
  const granted = () => callerAnswered([roles('bob', 'cql_explain', 'cql_explain_analyze'), roles()]);
  const revoked = (name = 'bob') => callerAnswered([roles(name)], { kind: 'role', name });
  await expect(recent.require(revoked(), false, true)).rejects.toMatchObject(DENIED);
  await recent.require(granted(), false, true);

  now = 999;
  expect(await recent.require(revoked(), false, true)).toMatchObject({ role: 'bob' });
  await expect(recent.require(revoked(), false, false)).rejects.toMatchObject(DENIED);
  await expect(recent.require(revoked(), true, true)).rejects.toMatchObject(DENIED);
  await expect(recent.require(revoked('eve'), false, true)).rejects.toMatchObject(DENIED);
  now = 1000;
  await expect(recent.require(revoked(), false, true)).rejects.toMatchObject(DENIED);
});
