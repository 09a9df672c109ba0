import { invalid } from '@cql-explain/planner/internal';
import bcrypt from 'bcryptjs';
import { RequestError } from '../contracts/index.ts';

/** The lowest that bcrypt has. Nothing here is worth a slow login. */
const COST = 4;
/** Checking a hash blocks the whole simulator, and each step doubles the time. */
const HIGHEST_COST = 12;

export function hashPassword(password: string): string {
  // Cassandra knows only the 2a variant, which differs from 2b in nothing but the name.
  return bcrypt.hashSync(
    password,
    bcrypt.genSaltSync(COST).replace('$2b$', () => '$2a$'),
  );
}

export function matchesHash(password: string, hash: string): boolean {
  return bcrypt.compareSync(password, hash);
}

export function checkHashFormat(hash: string): void {
  const cost = Number(/^\$2a\$(\d\d)\$[./A-Za-z0-9]{22}/.exec(hash)?.[1] ?? 0);
  if (cost < COST || cost > 30) throw invalid('Invalid hashed password value. Please use jBcrypt.');
  if (cost > HIGHEST_COST) throw invalid(`The simulator takes bcrypt hashes up to a cost of ${HIGHEST_COST}`);
}

export function badCredentials(message: string): RequestError {
  return new RequestError({ code: 'bad-credentials' }, message);
}

/** Reads `authorization id NUL user NUL password`. Like Cassandra, it ignores the first. */
export function readPlainToken(token: Buffer | null): { user: string; password: string } {
  const [, ...fields] = (token?.toString('utf8') ?? '').split('\0', 4);
  if (fields.length > 2) {
    throw badCredentials(
      'Credential format error: username or password is empty or contains NUL(\\0) character',
    );
  }
  const password = fields.pop();
  const user = fields.pop();
  if (!password) throw badCredentials('Password must not be null');
  if (!user) throw badCredentials('Authentication ID must not be null');
  return { user, password };
}
