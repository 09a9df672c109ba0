import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { readScriptFile } from '../input/index.ts';

/** A cqlshrc or credentials file. They are in the INI dialect of Python's configparser. */
export class ConfigFile {
  readonly path: string;
  readonly #sections = new Map<string, Map<string, string>>();

  constructor(path: string, text = '') {
    this.path = path;
    let section: Map<string, string> | undefined;
    let last: { readonly key: string; readonly indent: number } | undefined;
    for (const [index, line] of text.split('\n').entries()) {
      const content = line.trim();
      // Only whole lines are comments, so a password may hold # and ;.
      if (content === '' || /^[#;]/.test(content)) continue;
      const indent = line.length - line.trimStart().length;
      const header = /^\[(.+)\]/.exec(content)?.[1];
      const separator = content.search(/[=:]/);
      if (section && last && indent > last.indent) {
        section.set(last.key, `${section.get(last.key)}\n${content}`.trim());
      } else if (header !== undefined) {
        section = this.#sections.get(header) ?? new Map();
        this.#sections.set(header, section);
        last = undefined;
      } else if (section && separator > 0) {
        last = { key: content.slice(0, separator).trim().toLowerCase(), indent };
        section.set(last.key, content.slice(separator + 1).trim());
      } else {
        // The line is not quoted, since it may hold a password.
        throw new Error(`${path}:${index + 1}: expected ${section ? 'name = value' : 'a [section]'}`);
      }
    }
  }

  /** A file that the user named has to exist; one in its usual place need not. */
  static async read(path: string, named: boolean): Promise<ConfigFile> {
    return new ConfigFile(path, named || existsSync(path) ? await readScriptFile(path) : '');
  }

  /** As written, which is how passwords are read. */
  raw(section: string, key: string): string | undefined {
    const own = this.#sections.get(section);
    return (own && (own.get(key.toLowerCase()) ?? this.#sections.get('DEFAULT')?.get(key))) || undefined;
  }

  text(section: string, key: string): string | undefined {
    return this.raw(section, key)?.replaceAll('%%', '%');
  }

  parsed<Value>(section: string, key: string, parse: (text: string) => Value): Value | undefined {
    return parseSetting(`${key} in [${section}] of ${this.path}`, this.text(section, key), parse);
  }
}

/** An error names where the text came from. */
export function parseSetting<Value>(
  source: string,
  text: string | undefined,
  parse: (text: string) => Value,
): Value | undefined {
  try {
    return text ? parse(text) : undefined;
  } catch (cause) {
    throw new Error(`${source} is "${text}". ${cause instanceof Error ? cause.message : cause}`, { cause });
  }
}

export function yesOrNo(text: string): boolean {
  if (!/^(1|yes|true|on|0|no|false|off)$/i.test(text)) throw new Error('Expected true or false.');
  return /^(1|yes|true|on)$/i.test(text);
}

export function expandHome(path: string, home: string = homedir()): string {
  return /^~($|[/\\])/.test(path) ? join(home, path.slice(1)) : path;
}
