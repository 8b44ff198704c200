// What each procedure is called, and what it needs.
import { z } from 'zod';
import type { ProcedureName } from './experiment';
import {
  adjustSchema,
  constantRulesSchema,
  hughsonWestlakeSchema,
  proportionalSchema,
  questSchema,
  staircaseSchema,
} from './procedure-rules';
import type { Need } from '../tasks/definition';
import { TASK_NAMES, TASKS, type TaskName } from '../tasks/index';

/** What the window and the exports need to know about a procedure. */
interface ProcedureInfo {
  label: string;
  /** Whether its values follow the answers. Such a track is plotted, and its length is not known ahead. */
  isAdaptive: boolean;
  hasReversals: boolean;
  /** Whether its trials have onsets on one time line. */
  hasOnsets: boolean;
  /** What a task must offer to be run by it. Null if it takes no answers. */
  needs: Need | null;
  /** The field of the experiment that holds its rules, or null if they are fields of the experiment itself. */
  rulesField: string | null;
  rulesSchema: z.ZodObject;
}

/** In the order of the Add menu. */
export const PROCEDURES: Record<ProcedureName, ProcedureInfo> = {
  staircase: {
    label: 'Staircase',
    isAdaptive: true,
    hasReversals: true,
    hasOnsets: false,
    needs: 'score',
    rulesField: 'staircase',
    rulesSchema: staircaseSchema,
  },
  constant: {
    label: 'Constant stimuli',
    isAdaptive: false,
    hasReversals: false,
    hasOnsets: false,
    needs: 'single-trials',
    rulesField: null,
    rulesSchema: constantRulesSchema,
  },
  quest: {
    label: 'QUEST+',
    isAdaptive: true,
    hasReversals: false,
    hasOnsets: false,
    needs: 'known-chance',
    rulesField: 'quest',
    rulesSchema: questSchema,
  },
  'hughson-westlake': {
    label: 'Hughson-Westlake',
    isAdaptive: true,
    hasReversals: false,
    hasOnsets: false,
    needs: 'yes-or-no',
    rulesField: 'hughsonWestlake',
    rulesSchema: hughsonWestlakeSchema,
  },
  proportional: {
    label: 'Proportional steps',
    isAdaptive: true,
    hasReversals: false,
    hasOnsets: false,
    needs: 'scored-parts',
    rulesField: 'proportional',
    rulesSchema: proportionalSchema,
  },
  adjust: {
    label: 'Adjustment',
    isAdaptive: true,
    hasReversals: false,
    hasOnsets: false,
    needs: 'value-steps',
    rulesField: 'adjust',
    rulesSchema: adjustSchema,
  },
  playlist: {
    label: 'Playlist',
    isAdaptive: false,
    hasReversals: false,
    hasOnsets: true,
    needs: null,
    rulesField: null,
    rulesSchema: z.strictObject({}),
  },
};
/** What a stored run can have had: a procedure of a session, or a script. */
export const RUN_PROCEDURES: Record<
  ProcedureName | 'script',
  Pick<ProcedureInfo, 'label' | 'isAdaptive' | 'hasReversals' | 'hasOnsets' | 'needs'>
> = {
  ...PROCEDURES,
  script: { label: 'Script', isAdaptive: false, hasReversals: false, hasOnsets: true, needs: null },
};

export const PROCEDURE_NAMES = Object.keys(PROCEDURES) as ProcedureName[];

/** Returns the tasks that offer what a procedure needs. */
export function tasksOf(procedure: ProcedureName): TaskName[] {
  return TASK_NAMES.filter((task) => TASKS[task].offers.some((need) => need === PROCEDURES[procedure].needs));
}
