export { formatAddress } from './address.ts';
export { LIMIT_RANGES } from './limits.ts';
export { OPTION_RANGES } from './options.ts';
