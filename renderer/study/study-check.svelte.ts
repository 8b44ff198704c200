// The check before a study: its own faults, and those of each experiment in turn.
import { untrack } from 'svelte';
import { SvelteMap } from 'svelte/reactivity';
import type { Request } from '../../shared/api/contract';
import type { RunCheckReport } from '../../shared/api/results';
import { addDoses, louderEarPercent, NO_DOSE } from '../../shared/model/rigs/dose';
import type { StudyDesign } from '../../shared/model/study/orders';
import { experimentNamesOf, singleSteps, type SingleStep } from '../../shared/model/study/study';
import { studyFaults } from '../../shared/model/study/study-faults';
import { studyWarnings } from '../../shared/model/study/study-warnings';
import { describeProblem, problemOf } from '../../shared/util/refusal';
import { call } from '../api';
import { preview } from '../experiments/preview.svelte';
import { app } from '../state/app.svelte';
import { editor } from '../state/editor.svelte';

type Report = Pick<RunCheckReport, 'problems' | 'warnings' | 'durationS' | 'dosePercent'>;

const READING_WORDS_PER_S = 3;
const ANSWERING_S = 10;

function readingS(text: string): number {
  return text.split(/\s+/).length / READING_WORDS_PER_S;
}

/** Must be made while a component initialises. */
export class StudyCheck {
  /** Set if the user has cancelled it. */
  isCancelled: boolean = $state(false);
  /** By the text of the request, so that editing a form checks no experiment again. */
  private readonly reports = new SvelteMap<string, Report>();
  private readonly design: StudyDesign | null = $derived.by(() => {
    const { study, experiments } = editor.session;
    return study ? { study, experiments } : null;
  });
  private readonly requests: Request<'experiment.check'>[] = $derived.by(() => {
    const names = this.design ? experimentNamesOf(this.design.study) : [];
    const used = editor.session.experiments.filter(({ name }) => names.includes(name));
    return used.map((experiment) => ({
      ...preview.requestFor(experiment),
      participant: undefined,
      isOfStudy: true,
    }));
  });
  private readonly keys: string[] = $derived(
    this.requests.map(({ design, experiment, sources }) => {
      const limits = sources?.study?.forms.flatMap(({ fields }) =>
        fields.map(({ name, min, max }) => [name, min, max]),
      );
      return JSON.stringify([design, experiment, limits]);
    }),
  );
  private readonly byName: Map<string, Report | undefined> = $derived(
    new SvelteMap(
      this.requests.map(({ experiment }, i) => [experiment.name, this.reports.get(this.keys[i])]),
    ),
  );

  readonly isComplete: boolean = $derived(![...this.byName.values()].includes(undefined));
  readonly faults: string[] = $derived.by(() => {
    const own = this.design ? studyFaults(this.design) : [];
    const ofExperiments = [...this.byName].flatMap(([name, report]) => {
      // The study's own faults say it better if a formula cannot use a field.
      const messages = (report?.problems ?? [])
        .map(describeProblem)
        .filter((text) => !text.includes('participant("'));
      return messages.slice(0, 1).map((text) => `“${name}”: ${text}`);
    });
    return [...own, ...ofExperiments];
  });
  readonly warnings: string[] = $derived([
    ...(this.design ? studyWarnings(this.design) : []),
    ...[...this.byName].flatMap(([name, report]) =>
      (report?.warnings ?? []).map((text) => `“${name}”: ${text}`),
    ),
  ]);
  readonly hasPassed: boolean = $derived(this.isComplete && this.faults.length === 0);
  /** The likely length of each visit, without its breaks, and its noise dose in the louder ear. */
  readonly visits: { name: string; durationS: number; dosePercent: number }[] = $derived(
    (this.design?.study.visits ?? []).map(({ name, steps }) => {
      const costs = singleSteps(steps).map((step) => this.costOf(step));
      const durationS = costs.reduce((total, cost) => total + cost.durationS, 0);
      const dose = costs.reduce((total, cost) => addDoses(total, cost.dosePercent), NO_DOSE);
      return { name, durationS, dosePercent: louderEarPercent(dose) };
    }),
  );

  constructor() {
    $effect.pre(() => {
      void app.rigState;
      untrack(() => this.reports.clear());
    });
    const nextKey = $derived(
      this.isCancelled || app.running ? undefined : this.keys.find((key) => !this.reports.has(key)),
    );
    $effect(() => {
      void app.rigState;
      if (nextKey === undefined) return undefined;
      const key = nextKey;
      let isCurrent = true;
      const take = (report: Report | null): void => {
        if (isCurrent && report) this.reports.set(key, report);
        else if (isCurrent) this.isCancelled = true;
      };
      const request = untrack(() => this.requests[this.keys.indexOf(key)]);
      call('experiment.check', request).then(take, (error: unknown) =>
        take({ problems: [problemOf(error)], warnings: [], durationS: 0, dosePercent: NO_DOSE }),
      );
      return () => (isCurrent = false);
    });
  }

  private costOf(step: SingleStep): Pick<Report, 'durationS' | 'dosePercent'> {
    if ('experiment' in step) {
      return this.byName.get(step.experiment) ?? { durationS: 0, dosePercent: NO_DOSE };
    }
    if ('text' in step) return { durationS: readingS(step.text), dosePercent: NO_DOSE };
    const { text = '', fields = [] } = this.design?.study.forms.find(({ name }) => name === step.form) ?? {};
    return { durationS: readingS(text) + ANSWERING_S * fields.length, dosePercent: NO_DOSE };
  }
}
