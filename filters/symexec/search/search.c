#include "filters/symexec/search/search.h"

#include "filters/symexec/watch.h"

enum { MAX_BATCH = 1024, MIN_SHARED_BATCH = 8, MIN_CHECKED = 64 };

typedef struct {
  Expander expander;
  Expansion *expansions;
} Batch;

void search_reset(Search *search, int depth) {
  graph_free(&search->graph);
  VECTOR_FREE(search->revisits);
  VECTOR_FREE(search->batch);
  *search = (Search){.quest = search->quest, .depth = depth, .work = search->work};
}

/* A reduction's assumption has turned out wrong, or nothing has been done yet. */
static void begin(Search *search, bool may_sleep) {
  search_reset(search, search->depth);
  search->sleeps =
      may_sleep && quest_reorders(search->quest) && !(search->quest->seen & SEEN_OBJECT_ORDER);
  search->seen = search->quest->seen;
  table_add(&search->graph.keys, table_key("", 0));
  VECTOR_PUSH(search->graph.states, (State){.parent = NO_INDEX});
}

static void add_to_batch(Search *search, int state, bool fully) {
  VECTOR_PUSH(search->batch,
              (Expansion){state, fully, .sleepers = search->graph.states.items[state].sleepers});
}

/* Batches start small, so that a small search does no more than it must. */
static void fill_batch(Search *search) {
  int size = 1 + search->next / 8;
  size = size < MAX_BATCH ? size : MAX_BATCH;
  search->batch.count = 0;
  for (int i = search->next_revisit; i < search->revisits.count && search->batch.count < size; i++)
    add_to_batch(search, search->revisits.items[i], !search->sleeps);
  for (int i = search->next; i < search->graph.states.count && search->batch.count < size; i++)
    add_to_batch(search, i, false);
}

static void expand_job(void *context, Worker *worker, int index) {
  const Batch *batch = context;
  expand(&batch->expander, worker, &batch->expansions[index]);
}

static Key successor_key(const Worker *worker, const Successor *successor) {
  Key key = successor->key;
  key.bytes = &worker->bytes.items[successor->offset];
  return key;
}

static void revisit(Search *search, int state) {
  if (!search->graph.states.items[state].due)
    VECTOR_PUSH(search->revisits, state);
  search->graph.states.items[state].due = true;
}

static void arrive(Search *search, int state, Sleepers sleepers) {
  Sleepers *stored = &search->graph.states.items[state].sleepers;
  if (*stored & ~sleepers && state < search->next)
    revisit(search, state);
  *stored &= sleepers;
}

static void store_successors(Search *search, const Expansion *expansion) {
  Graph *graph = &search->graph;
  const Worker *worker = expansion->worker;
  for (int i = expansion->first_successor; i < expansion->end_successor; i++)
    table_prefetch(&graph->keys, worker->successors.items[i].key);
  for (int i = expansion->first_successor; i < expansion->end_successor; i++) {
    const Successor *successor = &worker->successors.items[i];
    int state = successor->known != NO_INDEX
                    ? successor->known
                    : table_add(&graph->keys, successor_key(worker, successor));
    if (state == graph->states.count)
      VECTOR_PUSH(graph->states,
                  (State){expansion->state, successor->move, .sleepers = successor->sleepers});
    arrive(search, state, successor->sleepers);
    if (search->sleeps || !expansion->fully || expansion->doubts)
      VECTOR_PUSH(graph->edges, (Edge){expansion->state, state});
  }
  graph->states.items[expansion->state].full = expansion->fully;
  if (expansion->doubts)
    VECTOR_PUSH(graph->doubts, (Doubt){expansion->state, expansion->doubts});
}

static void note_incidents(Search *search, const Expansion *expansion) {
  search->met_bound |= expansion->withholds;
  for (int i = expansion->first_incident; i < expansion->end_incident; i++) {
    const Incident *incident = &expansion->worker->incidents.items[i];
    search->met_bound |= incident->outcome == OUTCOME_BOUND;
    if (incident->outcome == OUTCOME_BOUND)
      findings_remark(&search->quest->found->bounds, incident->remark);
    else
      quest_add_gap(search->quest, incident->remark);
  }
}

/* Runs the path to a state again in a world that keeps its past. False if it could not. */
static bool retrace(const Search *search, const Expander *expander, Worker *worker, int state,
                    World *run) {
  IntVector path = {0};
  for (; state; state = search->graph.states.items[state].parent)
    VECTOR_PUSH(path, state);
  world_clear(run, true);
  while (path.count && expand_again(expander, worker, run,
                                    search->graph.states.items[path.items[path.count - 1]].move))
    path.count--;
  bool arrived = !path.count;
  VECTOR_FREE(path);
  return arrived;
}

static void claim(Search *search, const Expander *expander, Worker *worker, int state) {
  Quest *quest = search->quest;
  unpack_world(quest->plan, search->graph.keys.keys.items[state], &worker->state);
  waits_analyse(&worker->waits, quest->plan, &worker->state, quest->settings->stuck);
  if (!quest_wants(quest, &worker->waits))
    return;
  World run = {0};
  bool arrived = retrace(search, expander, worker, state, &run);
  if (arrived)
    waits_analyse(&worker->waits, quest->plan, &run, quest->settings->stuck);
  if (arrived && quest_wants(quest, &worker->waits))
    quest_claim(quest, &run, &worker->waits);
  else
    quest_add_gap(
        quest, (Remark){.what = "a possible deadlock whose path could not be run again in time"});
  world_free(&run);
}

static void absorb(Search *search, const Expander *expander, Worker *worker) {
  int stored = search->graph.states.count;
  for (int i = 0; i < search->batch.count && !search->quest->settled; i++) {
    const Expansion *expansion = &search->batch.items[i];
    if (expansion->state == search->next)
      search->next++;
    else
      search->next_revisit++;
    search->graph.states.items[expansion->state].due = false;
    if (search->graph.states.items[expansion->state].sleepers != expansion->sleepers)
      revisit(search, expansion->state); /* an earlier one of the batch led there */
    store_successors(search, expansion);
    note_incidents(search, expansion);
    search->quest->met_deadlock |=
        expansion->deadlocked && !expansion->news && !search->quest->failed_replays;
    if (expansion->news)
      claim(search, expander, worker, expansion->state);
  }
  watch_count(COUNT_STATES, search->graph.states.count - stored);
}

/* False if the batch was given up; it will then be the next one again. */
static bool run_batch(Search *search, Worker *worker, Crew *crew, long budget) {
  Batch batch = {
      {search->quest, search->depth, &search->graph.keys, budget > 0 ? budget : 1, search->sleeps},
      search->batch.items};
  if (crew && search->batch.count >= MIN_SHARED_BATCH) {
    crew_clear(crew);
    crew_run(crew, search->batch.count, expand_job, &batch);
  } else {
    worker_clear(worker);
    for (int i = 0; i < search->batch.count; i++)
      expand_job(&batch, worker, i);
  }
  bool abandoned = false;
  for (int i = 0; i < search->batch.count; i++) {
    const Expansion *expansion = &search->batch.items[i];
    abandoned |= expansion->abandoned;
    search->quest->seen |= expansion->seen;
    search->work += expansion->work;
    watch_count(COUNT_STEPS, expansion->end_successor - expansion->first_successor);
  }
  if (!abandoned && search->seen == search->quest->seen)
    absorb(search, &batch.expander, worker);
  return !abandoned;
}

/* In a graph without cycles each doubt is resolved, at the latest where nothing can run. */
static void report_doubts(Search *search) {
  const Program *program = search->quest->plan->program;
  Bits sites = search->met_bound || search->sleeps ? 0 : graph_lasting_doubts(&search->graph);
  for (int i = 0; sites && i < program->site_count; i++)
    if (sites & bits_folded(i) && program->sites[i]->op == OP_AWAIT)
      quest_add_gap(search->quest,
                    (Remark){"a wait that may last for ever while other tasks run on",
                             program->sites[i]->position});
}

/* Looks at the whole graph when nothing is left to expand. A cycle, which rules out sleep sets, is
   also looked for whenever the graph has doubled. */
static void prepare(Search *search) {
  const Graph *graph = &search->graph;
  if (!graph->states.count || search->seen != search->quest->seen)
    begin(search, true);
  bool exhausted =
      search->next == graph->states.count && search->next_revisit == search->revisits.count;
  if (exhausted && !search->sleeps)
    graph_list_neglectful(graph, &search->revisits);
  if (!search->sleeps || (!exhausted && search->next < 2 * search->checked + MIN_CHECKED))
    return;
  search->checked = search->next;
  if (graph_has_cycle(graph))
    begin(search, false);
}

void search_run(Search *search, Worker *worker, Crew *crew, long budget) {
  for (long limit = search->work + budget; !search->complete && !search->quest->settled;) {
    prepare(search);
    fill_batch(search);
    search->complete = !search->batch.count;
    if (search->complete)
      report_doubts(search);
    else if (search->work >= limit || !run_batch(search, worker, crew, budget))
      return;
  }
}
