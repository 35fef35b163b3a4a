// Editors' launch configurations, tasks and settings that name the old runner.
import { Refusal } from '../../refusal.js';
import { lineOfJson, readJson, removeJson, setJson } from '../json-edit.js';
import type { Runner } from '../suite.js';
import { commandPattern } from './mentions.js';
import { COMMANDS } from './runner-packages.js';
import { addFinding, ownFiles, textOf, type Scope } from './scope.js';
import type { MovedScript } from './scripts.js';

interface Launch {
  program?: string;
  args?: string[];
  runtimeArgs?: string[];
  runtimeExecutable?: string;
  cwd?: string;
  windows?: Record<string, unknown>;
}

const WORKSPACE = /^\$\{workspace(Folder|Root)\}\/?$/;
const CURRENT_FILE = /^\$\{(file|relativeFile)\}$/;
/** Flags that only make a run fit for a debugger, or that repeat the project's configuration. */
const FOR_DEBUGGING =
  / (--runInBand|-i|--no-cache|--no-coverage|--(coverage|watchAll)[= ]false|--colou?rs|--verbose|--no-timeouts?|(--timeout|--testTimeout)[= ]\d+|(-u|--ui) [bt]dd|(--config|-c)[= ](\$\{\w+\}\/|\.\/)?(jest\.config|\.mocharc)\.\w+|--inspect(-brk)?)(?= |$)/g;

/** Makes a launch configuration run the package's script. False where it does more than that script. */
function updateLaunch(
  scope: Scope,
  file: string,
  index: number,
  launch: Launch,
  command: RegExp,
  script: MovedScript,
): boolean {
  const words = [...(launch.runtimeArgs ?? []), ...(launch.args ?? [])].filter((word) => !command.test(word));
  const rest = ` ${words.join(' ')}`.replace(FOR_DEBUGGING, '').trim();
  if (
    !WORKSPACE.test(launch.cwd ?? '${workspaceFolder}') ||
    Object.keys(launch.windows ?? {}).some((key) => key !== 'program')
  )
    return false;
  if (rest !== '' && !(CURRENT_FILE.test(rest) && script.endsInLauncher)) return false;

  const at = (key: string): (string | number)[] => ['configurations', index, key];
  const hasNoLimit = script.endsInLauncher && words.some((word) => /timeout/i.test(word));
  const passed = [...(hasNoLimit ? ['--timeout=0'] : []), ...(rest ? ['${relativeFile}'] : [])];
  setJson(scope.tree, file, at('runtimeExecutable'), 'npm');
  setJson(scope.tree, file, at('runtimeArgs'), ['run', script.name, ...(passed.length > 0 ? ['--', ...passed] : [])]);
  for (const key of ['program', 'args', 'windows', 'port']) removeJson(scope.tree, file, at(key));
  return true;
}

function launchesOf(scope: Scope, file: string): Launch[] {
  try {
    const launches = readJson(scope.tree, file)?.configurations;
    return Array.isArray(launches) ? (launches as Launch[]) : [];
  } catch (error) {
    if (error instanceof Refusal) return [];
    throw error;
  }
}

/** `scripts` are those of the package in the scope's own folder. */
export function updateEditors(scope: Scope, runner: Runner, scripts: MovedScript[]): void {
  const command = commandPattern(COMMANDS[runner]);
  const script = scripts.find(({ name }) => name === 'test') ?? scripts[0];
  const setting = new RegExp(
    `"(${runner}(Explorer|runner|sidebar)?\\.\\w+[\\w.]*"\\s*:|[\\w-]+\\.(vscode-)?${runner}[\\w-]*")|type="(JavaScriptTestRunnerJest|mocha-javascript-test-runner)"`,
    'i',
  );
  const list = (file: string, line: number): void =>
    addFinding(scope, 'manual', file, line, 'editor', "An editor's configuration still names the old runner");

  for (const file of ownFiles(scope, /^\/(\.vscode\/\w+\.json|\.idea\/runConfigurations\/.*\.xml|\.run\/.*\.xml)$/)) {
    if (!textOf(scope, file).toLowerCase().includes(runner)) continue;
    const launches = file.endsWith('launch.json') ? launchesOf(scope, file) : [];
    const left = [...launches.entries()].filter(([index, launch]) => {
      const words = [
        launch.program,
        launch.runtimeExecutable,
        ...(Array.isArray(launch.runtimeArgs) ? launch.runtimeArgs : []),
      ];
      const isWhole = [launch.args, launch.runtimeArgs].every((each) => each === undefined || Array.isArray(each));
      return (
        words.some((word) => command.test(word ?? '')) &&
        !(script && isWhole && updateLaunch(scope, file, index, launch, command, script))
      );
    });
    for (const [index] of left) list(file, lineOfJson(scope.tree, file, ['configurations', index, 'program']));
    const line =
      launches.length > 0
        ? -1
        : textOf(scope, file)
            .split('\n')
            .findIndex((each) => command.test(each) || setting.test(each));
    if (line >= 0) list(file, line + 1);
  }
}
