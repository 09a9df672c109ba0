import { StatementError } from '../errors.ts';

/** An `invalid` error for a write that is well formed and whose names all exist. */
export class WriteRefusal extends StatementError {}

export function refuse(message: string): WriteRefusal {
  return new WriteRefusal('invalid', message);
}
