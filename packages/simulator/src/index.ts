import type { Simulator, SimulatorOptions } from './api.ts';

export type { ListenAddress, NodeState, Simulator, SimulatorOptions } from './api.ts';
export declare function createSimulator(options?: SimulatorOptions): Simulator;
