import type { MenuItemConstructorOptions } from 'electron';
import { COMMANDS, FILE_MENU, type Command } from '../../../shared/api/commands';

export function menuTemplate(
  send: (command: Command, argument?: string) => void,
  recent: string[],
  platform: NodeJS.Platform,
): MenuItemConstructorOptions[] {
  const separator = { type: 'separator' } as const;
  const item = (command: Command): MenuItemConstructorOptions => {
    const { label, key } = COMMANDS[command];
    // The page handles these keys, as it does in a browser. On macOS it does so by cancelling them.
    return {
      label,
      accelerator: key && `CmdOrCtrl+${key}`,
      registerAccelerator: false,
      click: () => send(command),
    };
  };
  const recentMenu: MenuItemConstructorOptions = {
    label: 'Open Recent',
    enabled: recent.length > 0,
    // A single & marks a mnemonic.
    submenu: recent.map((path) => ({ label: path.replaceAll('&', '&&'), click: () => send('open', path) })),
  };
  const file = FILE_MENU.flatMap((group, i) => [
    ...group.map(item),
    ...(i === 0 ? [recentMenu] : []),
    separator,
  ]);
  const mac = platform === 'darwin';
  return [
    ...(mac ? [{ role: 'appMenu' } as const] : []),
    { label: '&File', submenu: [...file, { role: mac ? 'close' : 'quit' }] },
    {
      label: '&Edit',
      submenu: [
        item('undo'),
        item('redo'),
        separator,
        { role: 'cut' },
        { role: 'copy' },
        { role: 'paste' },
        { role: 'selectAll' },
      ],
    },
    { label: '&Sound', submenu: [item('play'), item('stop')] },
    {
      label: '&View',
      submenu: [
        { role: 'resetZoom' },
        { role: 'zoomIn' },
        // On many keyboards, the plus of that item's own shortcut needs Shift.
        { role: 'zoomIn', accelerator: 'CmdOrCtrl+=', visible: false },
        { role: 'zoomOut' },
        separator,
        { role: 'togglefullscreen' },
      ],
    },
    { label: '&Help', role: 'help', submenu: [item('copyDiagnostics')] },
  ];
}
