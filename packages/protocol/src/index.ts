export type * from './messages/envelope.ts';
export type * from './messages/error.ts';
export type * from './messages/event.ts';
export type * from './messages/request.ts';
export type * from './messages/response.ts';
