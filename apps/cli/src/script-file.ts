export { decodeScript, readScriptFile } from './input/script-file.ts';
