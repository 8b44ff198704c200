import type { Handlers, Services } from '../services';
import { appHandlers } from './app-handlers';
import { corpusHandlers } from './corpus-handlers';
import { documentHandlers } from './document-handlers';
import { experimentHandlers } from './experiment-handlers';
import { exportHandlers } from './export-handlers';
import { resultsHandlers } from './results-handlers';
import { rigHandlers } from './rig-handlers';
import { runHandlers } from './run-handlers';
import { stimulusHandlers } from './stimulus-handlers';
import { studyHandlers } from './study-handlers';

/** Returns a handler for every method of the API. The compiler names a method that has none. */
export function makeHandlers(services: Services): Handlers {
  return {
    ...appHandlers(services),
    ...documentHandlers(services),
    ...exportHandlers(services),
    ...resultsHandlers(services),
    ...rigHandlers(services),
    ...experimentHandlers(services),
    ...runHandlers(services),
    ...stimulusHandlers(services),
    ...studyHandlers(services),
    ...corpusHandlers(services),
  };
}
