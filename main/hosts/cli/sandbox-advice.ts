import { readFileSync, realpathSync } from 'node:fs';

/** Ubuntu sets this from 24.04 on. Other systems have no such file. */
const RESTRICTION_PATH = '/proc/sys/kernel/apparmor_restrict_unprivileged_userns';
const PROFILE_PATH = '/etc/apparmor.d/sweepbench-electron';

function restrictsUserNamespaces(): boolean {
  try {
    return readFileSync(RESTRICTION_PATH, 'utf8').trim() === '1';
  } catch {
    return false;
  }
}

/**
 * Returns the lines that say how to let the Electron at `binaryPath` make its sandbox. There are none unless
 * AppArmor restricts that.
 */
export function sandboxAdvice(binaryPath: string): string[] {
  if (!restrictsUserNamespaces()) return [];
  // AppArmor knows a program by its path without links.
  const realPath = realpathSync(binaryPath);
  return [
    'The likely cause is that AppArmor denies Electron the user namespaces that its sandbox needs, as on Ubuntu 24.04 and later.',
    `To allow them for this program only, have an administrator save these two lines as ${PROFILE_PATH}:`,
    '  abi <abi/4.0>,',
    `  profile sweepbench-electron "${realPath}" flags=(unconfined) { userns, }`,
    `Then run "sudo apparmor_parser -r ${PROFILE_PATH}", and start Sweepbench again.`,
  ];
}
