import { choiceOf } from '../listener/responses';
import { defineTask } from './definition';

const ARROW_KEYS = [['ArrowDown'], ['ArrowLeft'], [], ['ArrowRight'], ['ArrowUp'], []];

export const adjustment = defineTask({
  label: 'Adjustment',
  settings: {},
  settingLabels: {},
  uses: ['target', 'reference', 'gapMs'],
  words: {
    adjust: { text: 'Adjust the last sound, then accept.', label: 'Adjustment request' },
    muchLess: { text: 'Much less', label: 'Large step down' },
    less: { text: 'Less', label: 'Small step down' },
    again: { text: 'Hear again', label: 'Repeat button' },
    more: { text: 'More', label: 'Small step up' },
    muchMore: { text: 'Much more', label: 'Large step up' },
    accept: { text: 'Accept', label: 'Accept button' },
  },
  offers: ['value-steps'],
  resultLabel: 'Match',
  responseForm(_, { muchLess, less, again, more, muchMore, accept }) {
    const form = choiceOf([muchLess, less, again, more, muchMore, accept]);
    return { ...form, buttons: form.buttons.map((button, i) => ({ ...button, keys: ARROW_KEYS[i] })) };
  },
});
