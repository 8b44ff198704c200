// Electron's entry point. It must not await at the top level: `ready` only fires once this module has run.
import * as electron from 'electron';
import { installPaths } from '../install-paths';
import { startElectronHost } from './start';

void startElectronHost(electron, installPaths(), process);
