// Stands in for the `electron` module, keeping to what its documentation says of the parts that we use.
import { EventEmitter } from 'node:events';

export function fakeElectron({ displays = 1, firstInstance = true } = {}) {
  const seen = {
    windows: [],
    handlers: {},
    errors: [],
    dialogs: [],
    blockers: [],
    exitCode: undefined,
    quit: false,
    menu: undefined,
    ready: false,
  };
  const screens = Array.from({ length: displays }, (_, id) => ({
    id,
    bounds: { x: 1920 * id, y: 0, width: 1920, height: 1080 },
    workAreaSize: { width: 1920, height: 1040 },
  }));
  const beforeReady = (name, value) => {
    if (seen.ready) throw new Error(`${name} must be called before the app is ready.`);
    seen[name] = value;
  };
  const afterReady = (name) => {
    if (!seen.ready) throw new Error(`${name} cannot be used before the app is ready.`);
  };

  class BrowserWindow extends EventEmitter {
    sent = [];
    webContents = Object.assign(new EventEmitter(), {
      send: (_channel, message) => this.sent.push(structuredClone(message)),
      isDestroyed: () => Boolean(this.closed),
      setIgnoreMenuShortcuts: (ignored) => (this.ignoresMenu = ignored),
      setAudioMuted: (muted) => (this.muted = muted),
      setWindowOpenHandler: (handler) => (this.openHandler = handler),
      reload: () => (this.reloaded = true),
    });
    constructor(options) {
      super();
      afterReady('BrowserWindow');
      this.options = options;
      seen.windows.push(this);
    }
    loadURL = async (url) => void (this.url = url);
    getBounds = () => screens[0].bounds;
    isMinimized = () => false;
    focus = () => (this.focused = true);
    removeMenu = () => (this.menuRemoved = true);
    setDocumentEdited = () => undefined;
    setRepresentedFilename = () => undefined;
    close() {
      let prevented = false;
      this.emit('close', { preventDefault: () => (prevented = true) });
      this.closed = !prevented;
      if (this.closed) this.emit('closed');
    }
    /** What the preload's `call` does. */
    async call(method, request = null, senderFrame = { url: this.url, parent: null }) {
      const reply = await seen.handlers['sweepbench:call'](
        { sender: this.webContents, senderFrame },
        structuredClone({ id: 1, method, request }),
      );
      return structuredClone(reply);
    }
  }

  const dialog = (answer) => async (_window, options) => {
    seen.dialogs.push(options);
    return answer;
  };
  const electron = {
    app: Object.assign(new EventEmitter(), {
      setPath: (_name, path) => beforeReady('userData', path),
      requestSingleInstanceLock: (data) => ((seen.handOver = data), firstInstance),
      whenReady: () => new Promise((resolve) => setImmediate(() => resolve((seen.ready = true)))),
      quit: () => void (seen.quit = true),
      exit: (code) => (seen.exitCode = code),
    }),
    BrowserWindow,
    dialog: {
      showErrorBox: (title, content) => seen.errors.push(`${title}: ${content}`),
      showMessageBox: dialog({ response: 1 }),
      showOpenDialog: dialog({ canceled: true, filePaths: [] }),
      showSaveDialog: dialog({ canceled: false, filePath: '/nowhere/study' }),
    },
    ipcMain: { handle: (channel, handler) => (seen.handlers[channel] = handler) },
    Menu: { buildFromTemplate: (template) => template, setApplicationMenu: (menu) => (seen.menu = menu) },
    nativeTheme: { shouldUseDarkColors: false },
    powerSaveBlocker: {
      start: (type) => seen.blockers.push({ type, on: true }) - 1,
      stop: (id) => void (seen.blockers[id].on = false),
    },
    protocol: {
      registerSchemesAsPrivileged: (schemes) => beforeReady('schemes', schemes),
      handle: (_scheme, handler) => (afterReady('protocol.handle'), (seen.fetch = (url) => handler({ url }))),
    },
    screen: {
      getPrimaryDisplay: () => screens[0],
      getDisplayMatching: () => screens[0],
      getAllDisplays: () => screens,
    },
    session: {
      defaultSession: {
        setPermissionRequestHandler: (handler) => (seen.permit = handler),
        setPermissionCheckHandler: () => undefined,
      },
    },
  };
  return { electron, seen };
}
