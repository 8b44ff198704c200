import { calibrationRemedy, isCalibrated } from '../../../shared/model/rigs/rig';
import { Refusal } from '../../../shared/util/refusal';
import type { HandlersOf, Services } from '../services';
import { eraseParticipant } from '../study/erase';
import { addEntry, correctId, enrol, repeatStep, skipStep, type StudyPlace } from '../study/participants';
import { listParticipants } from '../study/progress';
import { studyMethods } from '../study/study-methods';
import { Visit } from '../study/visit';

export function studyHandlers({ document, jobs, activeRun, rigs, transport }: Services): HandlersOf<'study'> {
  const getPlace = (): StudyPlace => ({ folder: document.folder, session: document.whole.session });
  /** Returns the place, unless this participant is in a visit. */
  const placeToChange = (key: string): StudyPlace => {
    if (activeRun.liveVisit?.participantKey !== key) return getPlace();
    throw new Refusal('This participant is in a visit. Press “Leave for later” first.');
  };
  return {
    'study.list': () => {
      const { folder, session } = getPlace();
      return jobs.run('Reading results', (work) => listParticipants(folder, session, work));
    },
    'study.enrol': async ({ id, simulated }) => {
      if (!simulated && !document.info.path) {
        throw new Refusal('Save the session first: its participants are kept beside it.');
      }
      const { key } = await enrol(getPlace(), id, simulated);
      return { key };
    },
    'study.goOn': async ({ key, confirmed }) => {
      const place = getPlace();
      const visit = await Visit.next(place, key);
      await rigs.refresh();
      if (!visit.participant.simulated && !isCalibrated(rigs.rig)) {
        const remedy = calibrationRemedy(rigs.rig, 'Calibrate one on the Rig screen, or rehearse.');
        throw new Refusal(`A real visit needs a calibrated rig. ${remedy}`);
      }
      transport.stop();
      await activeRun.startVisit(visit, place.session.study?.words ?? {}, jobs, confirmed);
    },
    'study.skip': ({ key, step, reason }) => skipStep(placeToChange(key), key, step, reason),
    'study.repeat': ({ key, step, reason }) => repeatStep(placeToChange(key), key, step, reason),
    'study.withdraw': ({ key, reason }) =>
      addEntry(placeToChange(key).folder, key, { type: 'withdrawn', reason }),
    'study.setNotes': ({ key, notes }) => addEntry(document.folder, key, { type: 'notes', notes }),
    'study.correctId': ({ key, id }) => correctId(placeToChange(key), key, id),
    'study.erase': ({ key, confirmed = false }) => eraseParticipant(placeToChange(key), key, confirmed),
    'study.methods': ({ simulated }) =>
      jobs.run('Writing the methods', (work) => studyMethods(getPlace(), simulated, rigs.rig, work)),
  };
}
