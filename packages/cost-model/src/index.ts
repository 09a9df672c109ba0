export { InvalidModelError } from './saved-model.ts';
