export { readInitScript } from './init-script.ts';
export { type CommandItem, type CommandName, isIncomplete, readScript, type ScriptItem } from './script.ts';
export { decodeScript, readScriptFile, sourcedPath } from './script-file.ts';
