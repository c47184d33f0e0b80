import { readFileSync } from 'node:fs';

/** One thing that the tutorial tells its reader to do, or shows as the outcome. */
export type Instruction =
  | { kind: 'shell'; script: string }
  | { kind: 'file'; path: string; text: string }
  | { kind: 'curl'; command: string; output: string }
  | { kind: 'picture'; name: string };

export interface Step {
  title: string;
  instructions: Instruction[];
}

const BLOCK_OR_PICTURE =
  /^(?:\*\*`(?<path>[^`]+)`\*\*\n\n)?```(?<language>\w*)\n(?<text>.*?)^```|^!\[[^\]]*\]\(images\/(?<name>[^)]+)\)/gms;

/** The sections of the tutorial that have something to do, in order. */
export function readTutorial(page: string): Step[] {
  return readFileSync(page, 'utf8')
    .replaceAll('\r\n', '\n')
    .split(/^## /m)
    .map((section) => ({
      title: section.slice(0, section.indexOf('\n')),
      instructions: [...section.matchAll(BLOCK_OR_PICTURE)].flatMap(({ groups }) => instructionsOf(groups!)),
    }))
    .filter(({ instructions }) => instructions.length > 0);
}

function instructionsOf({ path, language, text = '', name }: Partial<Record<string, string>>): Instruction[] {
  if (name) return [{ kind: 'picture', name }];
  if (path) return [{ kind: 'file', path, text }];
  if (language === 'sh') return [{ kind: 'shell', script: text.trim() }];
  if (language !== 'console')
    throw new Error(`This block has no file name, so nothing would run it:\n${text}`);
  return text
    .split(/^\$ /m)
    .slice(1)
    .map((example) => example.trimEnd().split('\n'))
    .map(([command, ...output]) => ({ kind: 'curl', command: command!, output: output.join('\n') }));
}
