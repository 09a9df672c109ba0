import type { Cluster } from './cluster.ts';
import type { Admission } from './connection/admission.ts';
import type { Explainer } from './explain/explainer.ts';
import type { Observer } from './observer.ts';
import type { Topology } from './topology/topology.ts';

/** What all of a server's connections have in common. None of it needs to survive a restart. */
export interface Shared extends Admission {
  readonly cluster: Cluster;
  readonly explainer: Explainer;
  readonly observer: Observer;
  readonly topology: Topology;
}
