<!-- The design of a study: its visits, its forms and its words. -->
<script lang="ts">
  import { WORDS, type WordKey } from '../../../shared/model/listener/listener-words';
  import type { Form, Study, StudyStep } from '../../../shared/model/study/study';
  import { plural } from '../../../shared/util/units';
  import FoldedGroup from '../../controls/FoldedGroup.svelte';
  import WordFields from '../../experiments/listener/WordFields.svelte';
  import TextField from '../../controls/TextField.svelte';
  import { attempt } from '../../state/app.svelte';
  import { participants } from '../../state/participants.svelte';
  import FormEditor from './FormEditor.svelte';
  import MoveButtons from './MoveButtons.svelte';
  import StepList from './StepList.svelte';
  import { addVisit, mayRemove, removeStudy, setStudy, setVisit } from './study-editor';

  const { study }: { study: Study } = $props();
  const enrolledCount = $derived(participants.all.length);

  function setSteps(
    index: number,
    steps: StudyStep[],
    { key, addedForm }: { key?: string; addedForm?: Form } = {},
  ): void {
    if (!addedForm) return setVisit(index, { steps }, key);
    setStudy({
      forms: [...study.forms, addedForm],
      visits: study.visits.with(index, { ...study.visits[index], steps }),
    });
  }
</script>

<section class="pane stack loose" aria-label="Study design">
  {#if enrolledCount > 0}
    <p class="callout flowing">
      {plural(enrolledCount, 'participant')}
      {enrolledCount === 1 ? 'is' : 'are'} enrolled, and keep the steps and the order that they were given. A change
      to a visit’s steps or texts is for those whom you enrol from now on. A new visit, and a change to a form,
      are for everyone.
    </p>
  {/if}
  <div class="columns">
    <div class="stack loose">
      <h2>Visits</h2>
      {#each study.visits as visit, i (visit.id)}
        <section class="stack card" aria-label="Visit {visit.name}">
          <div class="row heading">
            <TextField
              label="Visit’s name"
              value={visit.name}
              onvalue={(name) => setVisit(i, { name }, 'name')}
            />
            <MoveButtons
              subject="visit {i + 1}"
              items={study.visits}
              index={i}
              onitems={(visits) => setStudy({ visits })}
              mayRemove={() =>
                mayRemove(
                  `the visit “${visit.name}”`,
                  'Their runs of it are kept, but nobody will be taken through it.',
                )}
            />
          </div>
          <StepList
            {study}
            steps={visit.steps}
            place={[]}
            onsteps={(steps, change) => setSteps(i, steps, change)}
          />
        </section>
      {/each}
      <div class="row"><button onclick={() => attempt(addVisit)}>Add a visit</button></div>
    </div>
    <div class="stack loose">
      <h2>Forms</h2>
      {#each study.forms as form, index (form.id)}
        <FormEditor forms={study.forms} {index} />
      {:else}
        <p class="muted">
          A form asks for consent, an age or anything else. To make one, press “Add a step”, and choose “A new
          form”.
        </p>
      {/each}
    </div>
  </div>
  <FoldedGroup
    title="Listener’s words"
    isUsed={Object.keys(study.words).length > 0}
    summary="Replace them to run the study in another language"
  >
    <div class="columns words">
      <WordFields
        wordKeys={Object.keys(WORDS) as WordKey[]}
        words={study.words}
        onwords={(words, key) => setStudy({ words }, `word ${key}`)}
      />
    </div>
  </FoldedGroup>
  <div class="row"><button class="quiet" onclick={() => attempt(removeStudy)}>Remove the study</button></div>
</section>

<style>
  .columns {
    grid-template-columns: repeat(auto-fit, minmax(420px, 1fr));
  }
  section :global(.card) {
    padding: 10px;
    border: 1px solid var(--line);
    border-radius: 6px;
  }
  section :global(.heading) {
    flex-wrap: nowrap;
    align-items: start;
  }
  section :global(.heading > .field) {
    flex: 1;
  }
  .callout {
    white-space: normal;
  }
  .words {
    row-gap: 4px;
  }
</style>
