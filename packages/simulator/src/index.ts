export type { ListenAddress, NodeState, Simulator, SimulatorOptions } from './api.ts';
export { createSimulator } from './simulator.ts';
export { ScriptError } from './statements/script.ts';
