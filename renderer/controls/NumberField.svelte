<script lang="ts" generics="Blank extends string | undefined = undefined">
  import { parseTypedNumber } from '../../shared/util/numbers';
  import { Refusal } from '../../shared/util/refusal';
  import { roundOffFloatError } from '../../shared/util/units';
  import TypedField from './TypedField.svelte';

  type Value = Blank extends string ? number | null : number;
  interface Props {
    label: string;
    /** Undefined if the selected items have different values. */
    value: number | null | undefined;
    onvalue(value: Value): unknown;
    /** The placeholder that says what an empty field means. Without it, the field may not be empty. */
    blank?: Blank;
    step?: number;
    submitOnLeave?: boolean;
    unit?: string;
    error?: string | null;
    hint?: string;
    hideLabel?: boolean;
    onenter?(): void;
  }
  const { value, onvalue, blank, step = 1, ...field }: Props = $props();

  function parse(text: string): number | null {
    if (text.trim() === '' && blank !== undefined) return null;
    const number = parseTypedNumber(text);
    if (number !== null) return number;
    throw new Refusal(
      /\d,\d{3}/.test(text) ? 'Leave the comma out, or use a decimal point.' : 'Type a number.',
    );
  }

  function format(number: number | null): string {
    return number === null ? '' : String(roundOffFloatError(number));
  }

  function textAfterStep(direction: number): string {
    const next = (value ?? 0) + direction * step;
    const rounded = Number(next.toFixed(9));
    return String(rounded);
  }
</script>

<TypedField
  {...field}
  {value}
  {parse}
  {format}
  {textAfterStep}
  onvalue={(number) => onvalue(number as Value)}
  input={{ inputmode: 'decimal', placeholder: value === undefined ? 'several' : blank }}
/>
