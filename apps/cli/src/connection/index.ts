export { connect } from './connect.ts';
export { type Connection, type ExecuteOptions, openConnection, type Result } from './connection.ts';
export { ConnectionError, StatementError } from './errors.ts';
export { addConnectionOptions, type ConnectionFlags } from './flags.ts';
