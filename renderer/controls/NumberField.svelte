<script lang="ts" generics="Blank extends string | undefined = undefined">
  import { parseTypedNumber } from '../../shared/util/numbers';
  import { Refusal } from '../../shared/util/refusal';
  import { roundOffFloatError } from '../../shared/util/units';
  import TypedField from './TypedField.svelte';

  type Value = Blank extends string ? number | null : number;
  interface Props {
    label: string;
    /** Undefined where a selection holds several values. */
    value: number | null | undefined;
    onvalue(value: Value): unknown;
    /** What an empty field means. Without it, a number is needed. */
    blank?: Blank;
    step?: number;
    settled?: boolean;
    unit?: string;
    error?: string | null;
    hint?: string;
    bare?: boolean;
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
</script>

<TypedField
  {...field}
  {value}
  {parse}
  format={(number) => (number === null ? '' : String(roundOffFloatError(number)))}
  stepped={(direction) => String(Number(((value ?? 0) + direction * step).toFixed(9)))}
  onvalue={(number) => onvalue(number as Value)}
  input={{ inputmode: 'decimal', placeholder: value === undefined ? 'several' : blank }}
/>
