// For the other cql-explain packages only. It changes without notice.
export { type Gate, Skimmer } from './frames/skimmer.ts';
