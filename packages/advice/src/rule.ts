import type { Advice } from '@cql-explain/report';
import type { Facts, SelectFacts, WriteFacts } from './facts.ts';

export type Finding = Omit<Advice, 'code'>;

export type Rule<Input extends Facts = Facts> = (facts: Input) => readonly Finding[];

export function onSelects(rule: Rule<SelectFacts>): Rule {
  return (facts) => (facts.kind === 'select' ? rule(facts) : []);
}

export function onWrites(rule: Rule<WriteFacts>): Rule {
  return (facts) => (facts.kind === 'write' ? rule(facts) : []);
}
