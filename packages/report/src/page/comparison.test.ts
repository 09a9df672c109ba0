import { expect, test } from 'vitest';
import { estimatedFigure, exactFigure, lowerBoundFigure, unknownFigure } from '../figure.ts';
import { verdictOn } from './comparison.ts';

const ranged = estimatedFigure(100, { low: 50, high: 200 });

test.each([
  [ranged, exactFigure(200), 'in range', false],
  [ranged, exactFigure(310), '3.1× higher', true],
  [ranged, exactFigure(10), '10× lower', true],
  [ranged, exactFigure(0), 'below range', true],
  [ranged, lowerBoundFigure(900), 'above range', true],
  [ranged, estimatedFigure(80, { low: 60, high: 90 }), 'in range', false],
  [estimatedFigure(0, { low: 0, high: 2 }), exactFigure(9), 'above range', true],
  [lowerBoundFigure(100), exactFigure(5000), 'in range', false],
  [estimatedFigure(100), exactFigure(100), 'as estimated', false],
  [estimatedFigure(100), exactFigure(101), 'above estimate', false],
  [estimatedFigure(21, { low: 21, high: 21 }), exactFigure(0), 'below estimate', false],
])('%j against %j: %s', (estimate, actual, text, missed) => {
  expect(verdictOn(estimate, actual)).toEqual({ text, missed });
});

test.each([
  unknownFigure(),
  estimatedFigure(500),
  lowerBoundFigure(10),
  lowerBoundFigure(100),
  estimatedFigure(190, { low: 150, high: 250 }),
])('an actual figure of %j settles nothing', (actual) => {
  expect(verdictOn(ranged, actual)).toBeUndefined();
});
