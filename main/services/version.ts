import { version } from '../../package.json';

/** The bundler defines this. */
declare const BUNDLE_ID: string | undefined;

export const APP_VERSION: string = version;
/** Differs between any two builds, also if they have the same version. */
export const BUILD_ID: string = typeof BUNDLE_ID === 'string' ? BUNDLE_ID : 'unbundled';
