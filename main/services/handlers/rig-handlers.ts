import { requireExtension } from '../../../shared/api/exports';
import { EARS } from '../../../shared/model/stimuli/stimulus';
import { problemOf, Refusal } from '../../../shared/util/refusal';
import { clearCalibration, followRenamedCard, reviseRig } from '../../calibration/rig/rig-changes';
import { writeDocument } from '../../storage/documents';
import { countDropouts, findShortestBuffer, PASS_S } from '../rig/buffer-test';
import { CalibrationSignals } from '../rig/calibration-signals';
import { cardPresence } from '../rig/card-presence';
import { identifyCard, sendTestPulses } from '../rig/card-tests';
import { storeCurve } from '../rig/curve-calibration';
import { dailyCheck } from '../rig/daily-check';
import { MeterCalibration } from '../rig/meter-calibration';
import { MicrophoneCalibration } from '../rig/microphone-calibration';
import { PlayedTones } from '../rig/played-tones';
import { readResponseFile } from '../rig/response-file';
import { playingOnSavedRig, refusingDuringRun, type HandlersOf, type Services } from '../services';

export function rigHandlers(services: Services): HandlersOf<'rig' | 'calibration'> {
  const { player, rigs, transport, activeRun } = services;
  const outsideRun = refusingDuringRun(services.activeRun);
  const playing = playingOnSavedRig(services);
  const signals = new CalibrationSignals(transport, player, (notice) => services.notify(notice));
  const tones = new PlayedTones();
  const meter = new MeterCalibration(rigs, signals, tones);
  const microphone = new MicrophoneCalibration(rigs, signals);
  return {
    'rig.devices': () =>
      player.devices().then(
        (devices) => ({ devices, problem: null }),
        (error: unknown) => ({ devices: [], problem: problemOf(error) }),
      ),
    'rig.select': outsideRun(({ id, silent }) => rigs.select(id, silent)),
    'rig.create': outsideRun((request) => rigs.create(request)),
    'rig.import': outsideRun((request) => rigs.import(request)),
    'rig.export': async ({ path }) => {
      await writeDocument(requireExtension(path, 'json'), rigs.require(), null);
    },
    'rig.remove': outsideRun(() => rigs.remove()),
    'rig.revise': outsideRun(({ change, raiseConfirmed, confirmed }) =>
      rigs.change(
        (rig) => microphone.withInputVolumes(reviseRig(rig, change, raiseConfirmed, new Date()), rig),
        { confirmed },
      ),
    ),
    'rig.restore': outsideRun((request) => rigs.restore(request)),
    'rig.inspect': outsideRun(({ sampleRateHz }) => {
      const rig = rigs.require();
      return player.inspect(rig, rig.sampleRateHz ?? sampleRateHz);
    }),
    'rig.presence': () => cardPresence(rigs.require(), player),
    'rig.tryCard': playing(({ cardNumber }) => identifyCard(rigs.require(), cardNumber, signals, player)),
    // Also during a run, which pauses when its card fails and needs the card picked again.
    'rig.pickCard': async ({ cardNumber }) => {
      activeRun.command('pause', 'Another sound card was picked.');
      await player.pickCard(rigs.require().device, cardNumber);
    },
    'rig.followRenamedCard': outsideRun(({ device }) =>
      rigs.change((rig) => followRenamedCard(rig, device, new Date())),
    ),
    'rig.clearCalibration': outsideRun(() =>
      rigs.change((rig) => clearCalibration(rig, EARS, new Date()), { confirmed: true }),
    ),
    'rig.selfTest': playing(async () => {
      const rig = rigs.require();
      const dropouts = await countDropouts(rig, transport, rig.bufferMs);
      return { dropouts, durationS: PASS_S, latencyMs: player.cardInfo?.latencyMs ?? 0 };
    }),
    'rig.findBuffer': playing(() => {
      const rig = rigs.require();
      return findShortestBuffer((bufferMs) => {
        // A run or another rig can have come in between two passes.
        activeRun.requireIdle();
        if (rigs.rig !== rig) throw new Refusal('The rig was changed during the self-test. Run it again.');
        return countDropouts(rig, transport, bufferMs);
      });
    }),
    'rig.testTrigger': playing(() => sendTestPulses(rigs.require(), signals)),

    'calibration.tone': playing((request) => meter.playTone(request)),
    'calibration.reading': outsideRun((request) => meter.storeReading(request)),
    'calibration.readCurves': ({ source, options }) => readResponseFile(source, options),
    'calibration.curve': outsideRun((request) => storeCurve(rigs, player, tones, request)),
    'calibration.microphoneCurve': outsideRun((request) => microphone.storeMicrophoneCurve(request)),
    'calibration.calibrator': playing((request) => microphone.recordCalibrator(request)),
    'calibration.measure': playing((request) => microphone.measure(request)),
    'calibration.accept': outsideRun((request) => microphone.keepMeasurement(request)),
    'calibration.check': playing((request) => dailyCheck(rigs, signals, tones, request)),
  };
}
