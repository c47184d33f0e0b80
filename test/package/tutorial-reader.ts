import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';

const env = {
  // npm's own variables would point a nested npm back at this checkout.
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local)/.test(name)),
  ),
  // As variables, these also reach the installs that npx makes, and the page's commands run unedited.
  npm_config_ignore_scripts: 'true',
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
  no_proxy: [process.env.no_proxy, '127.0.0.1'].filter(Boolean).join(),
  PORT: '0',
};

/** The terminal and the editor of someone who follows the tutorial in an empty folder. */
export class TutorialReader {
  readonly root = mkdtempSync(join(tmpdir(), 'mvc-kit-tutorial-'));

  private folder = this.root;
  private app?: ChildProcess;
  private url?: Promise<string>;

  /** Runs a script and gives what it printed. A `cd` in it holds for whatever comes next. */
  async run(script: string): Promise<string> {
    try {
      const options = { cwd: this.folder, env };
      const { stdout } = await promisify(execFile)('bash', ['-ec', `${script}\necho; pwd`], options);
      const lines = stdout.trimEnd().split(/\r?\n/);
      this.folder = lines.pop()!;
      return lines.join('\n').trimEnd();
    } catch (error: any) {
      throw new Error(`${script} failed:\n${error.stdout}${error.stderr}`, { cause: error });
    }
  }

  async save(path: string, text: string): Promise<void> {
    await this.stopApp();
    writeFileSync(join(this.folder, path), text);
  }

  /** The address of the app, built from the files as they are now. */
  appUrl(): Promise<string> {
    return (this.url ??= this.startApp());
  }

  async close(): Promise<void> {
    await this.stopApp();
    rmSync(this.root, { recursive: true, force: true });
  }

  private startApp(): Promise<string> {
    // In a process group of its own, so that the app can be stopped along with npm and the Nest CLI.
    const app = (this.app = spawn('npm', ['start'], { cwd: this.folder, env, detached: true }));
    return new Promise((resolve, reject) => {
      let output = '';
      app.stderr.on('data', (text) => (output += text));
      app.stdout.on('data', (text) => {
        output += text;
        const url = /Open (http:\/\/127\.0\.0\.1:\d+)\//.exec(output)?.[1];
        if (url && /\b(WARN|ERROR)\b/.test(output)) reject(new Error(`The app complained:\n${output}`));
        else if (url) resolve(url);
      });
      app.on('error', reject).on('close', () => reject(new Error(`The app did not start:\n${output}`)));
    });
  }

  private async stopApp(): Promise<void> {
    const { app } = this;
    this.app = this.url = undefined;
    if (!app?.pid || app.exitCode !== null || app.signalCode !== null) return;
    process.kill(-app.pid, 'SIGKILL');
    await once(app, 'close');
  }
}
