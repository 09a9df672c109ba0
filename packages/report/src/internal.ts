// For the other cql-explain packages only. It changes without notice.
export { estimatedFigure, exactFigure, lowerBoundFigure, unknownFigure } from './figure.ts';
export { roughly } from './render/figure-text.ts';
