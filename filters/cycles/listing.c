#include "filters/cycles/listing.h"

enum { STARTS = 2 };

typedef struct {
  const Instruction *site;
  const Code *method;
} Callee;

typedef struct {
  const char *id;
  int index;
  const Instruction **sites; /* sorted by id */
  int site_count;
  VECTOR(Callee) callees;
  bool component;
  bool kept[STARTS];
  Discard discard[STARTS];
} Entry;

struct Listing {
  const Program *program;
  Arena arena;
  Names ids;
  VECTOR(Entry *) entries;
  Pairs callee_keys, known_callees;
  int kept[STARTS];
  const Instruction *
      *ties; /* for each site: one that is tied to it, with an id that is not greater */
};

Listing *listing_make(const Program *program) {
  Listing *listing = memory_zeroed(1, sizeof *listing);
  listing->program = program;
  listing->ties = ARENA_NEW(&listing->arena, const Instruction *, program->site_count);
  return listing;
}

void listing_free(Listing *listing) {
  for (int i = 0; i < listing->entries.count; i++)
    VECTOR_FREE(listing->entries.items[i]->callees);
  VECTOR_FREE(listing->entries);
  pairs_free(&listing->callee_keys);
  pairs_free(&listing->known_callees);
  arena_free(&listing->arena);
  free(listing);
}

static int by_site_id(const void *a, const void *b) {
  return strcmp((*(const Instruction *const *)a)->id, (*(const Instruction *const *)b)->id);
}

/* Sorts `sites`, which may hold repeats. */
static Entry *entry_of_sites(Listing *listing, const Instruction **sites, int count) {
  qsort(sites, count, sizeof *sites, by_site_id);
  Text id = {0};
  int distinct = 0;
  for (int i = 0; i < count; i++)
    if (!distinct || sites[i] != sites[distinct - 1]) {
      text_format(&id, "%s%s", distinct ? "+" : "", sites[i]->id);
      sites[distinct++] = sites[i];
    }
  Entry *entry = names_find(&listing->ids, text_string(&id));
  if (!entry) {
    entry = ARENA_NEW(&listing->arena, Entry, 1);
    *entry = (Entry){.id = arena_string(&listing->arena, id.items, id.count),
                     .index = listing->entries.count,
                     .sites = arena_copy(&listing->arena, sites, distinct * sizeof *sites),
                     .site_count = distinct};
    names_add(&listing->ids, &listing->arena, entry->id, entry);
    VECTOR_PUSH(listing->entries, entry);
  }
  VECTOR_FREE(id);
  return entry;
}

static Entry *entry_of_knot(Listing *listing, const Knot *knot) {
  const Instruction **sites = memory_zeroed(knot->waits.count, sizeof *sites);
  for (int i = 0; i < knot->waits.count; i++)
    sites[i] = knot->waits.items[i].site;
  Entry *entry = entry_of_sites(listing, sites, knot->waits.count);
  free(sites);
  return entry;
}

static void add_callee(Listing *listing, Entry *entry, const Instruction *site, const Code *code) {
  int key = pairs_number(&listing->callee_keys, site->site, code->index);
  if (code->kind == CODE_METHOD && !(*pairs_slot(&listing->known_callees, entry->index, key))++)
    VECTOR_PUSH(entry->callees, (Callee){site, code});
}

/* Without arcs, all that a wait can wait for counts. */
static void add_all_callees(Listing *listing, Entry *entry, Wait wait) {
  if (!wait.frame)
    return;
  const Link *link = wait.site->op == OP_CALL ? wait.frame->calls : wait.frame->waits;
  for (; link; link = link->next)
    if (link->site == wait.site)
      add_callee(listing, entry, wait.site, link->to->code);
}

void listing_keep(Listing *listing, From start, const Knot *knot, bool component) {
  Entry *entry = entry_of_knot(listing, knot);
  listing->kept[start] += !entry->kept[start];
  entry->kept[start] = true;
  entry->component |= component && entry->site_count > 1;
  for (int i = 0; i < knot->arcs.count; i++)
    add_callee(listing, entry, knot->waits.items[knot->arcs.items[i].from].site,
               knot->arcs.items[i].callee);
  for (int i = 0; knot->vast && i < knot->waits.count; i++)
    add_all_callees(listing, entry, knot->waits.items[i]);
}

bool listing_has(Listing *listing, From start, const Knot *knot) {
  return entry_of_knot(listing, knot)->kept[start];
}

int listing_count(const Listing *listing, From start) {
  return listing->kept[start];
}

static const Instruction *first_tied(const Listing *listing, const Instruction *site) {
  while (listing->ties[site->site] && listing->ties[site->site] != site)
    site = listing->ties[site->site];
  return site;
}

void listing_tie(Listing *listing, const Knot *knot) {
  for (int i = 0; i < knot->waits.count; i++) {
    const Instruction *a = first_tied(listing, knot->waits.items[0].site);
    const Instruction *b = first_tied(listing, knot->waits.items[i].site);
    listing->ties[a->site] = listing->ties[b->site] = strcmp(a->id, b->id) < 0 ? a : b;
  }
}

void listing_discard(Listing *listing, From start, const Instruction **sites, int count,
                     Discard why) {
  Entry *entry = entry_of_sites(listing, sites, count);
  if (why > entry->discard[start])
    entry->discard[start] = why;
}

/* Whether, by the promise of the section, no deadlock from `start` has just the sites of the entry;
   for a component, only sites of it. `marks` has a zero for each site, and is left so. */
static bool ruled_out(const Listing *listing, const Entry *entry, From start, char *marks) {
  enum { OWN = 1, COVERED };
  for (int i = 0; i < entry->site_count; i++)
    marks[entry->sites[i]->site] = OWN;
  for (int i = 0; i < listing->entries.count; i++) {
    const Entry *other = listing->entries.items[i];
    bool counts = other->kept[start];
    for (int k = 0; counts && !other->component && k < other->site_count; k++)
      counts = marks[other->sites[k]->site];
    for (int k = 0; counts && k < other->site_count; k++)
      if (marks[other->sites[k]->site])
        marks[other->sites[k]->site] = COVERED;
  }
  int covered = 0;
  for (int i = 0; i < entry->site_count; i++) {
    covered += marks[entry->sites[i]->site] == COVERED;
    marks[entry->sites[i]->site] = 0;
  }
  return entry->component ? !covered : covered < entry->site_count;
}

static int by_site_and_method(const void *a, const void *b) {
  const Callee *x = a;
  const Callee *y = b;
  return x->site != y->site ? strcmp(x->site->id, y->site->id)
                            : strcmp(x->method->id, y->method->id);
}

static void write_waits(Writer *writer, const Entry *entry, int callee_count) {
  int next = 0;
  for (int i = 0; i < entry->site_count; i++) {
    const Instruction *site = entry->sites[i];
    writer_begin(writer, "wait");
    writer_attribute(writer, "site", site->id);
    writer_attribute(writer, "kind",
                     site->op == OP_AWAIT ? "await" : (site->op == OP_GET ? "get" : "call"));
    for (; next < callee_count && entry->callees.items[next].site == site; next++) {
      writer_begin(writer, "callee");
      writer_attribute(writer, "method", entry->callees.items[next].method->id);
      writer_end(writer);
    }
    writer_end(writer);
  }
}

static void begin_entry(Writer *writer, const char *name, const Entry *entry, From from) {
  writer_begin(writer, name);
  writer_attribute(writer, "id", entry->id);
  writer_attribute(writer, "from", options_from_name(from));
  writer_flag(writer, "component", entry->component);
}

static void write_cycle(const Listing *listing, Writer *writer, Entry *entry) {
  From from = entry->kept[FROM_MAIN] ? FROM_MAIN : FROM_CONTEXTS;
  if (entry->kept[FROM_MAIN] && entry->kept[FROM_CONTEXTS])
    from = FROM_ALL;
  begin_entry(writer, "cycle", entry, from);
  if (listing->ties[entry->sites[0]->site])
    writer_attribute(writer, "knot", first_tied(listing, entry->sites[0])->id);
  if (entry->callees.count)
    qsort(entry->callees.items, entry->callees.count, sizeof(Callee), by_site_and_method);
  write_waits(writer, entry, entry->callees.count);
  writer_end(writer);
}

static void write_discarded(Writer *writer, const Entry *entry, From from, Discard why) {
  static const char *const reasons[] = {
      [DISCARD_NOT] = "the objects that main makes never wait for each other in this way",
      [DISCARD_OBJECTS] = "the objects at its waits never form a ring",
      [DISCARD_AGE] = "its waits lead only to younger tasks, or only one way in the age of cogs",
      [DISCARD_PARALLEL] = "its waits cannot all happen at the same time"};
  begin_entry(writer, "discarded", entry, from);
  writer_attribute(writer, "reason", reasons[why]);
  write_waits(writer, entry, 0);
  writer_end(writer);
}

static bool write_if_discarded(const Listing *listing, Writer *writer, const Entry *entry,
                               From from, char *marks) {
  bool only_contexts = entry->kept[FROM_CONTEXTS] && from == FROM_ALL && listing->program->main;
  bool discarded[STARTS];
  for (From start = FROM_MAIN; start <= FROM_CONTEXTS; start++)
    discarded[start] = !entry->kept[start] && (entry->discard[start] || only_contexts) &&
                       ruled_out(listing, entry, start, marks);
  if (discarded[FROM_MAIN] && discarded[FROM_CONTEXTS] &&
      entry->discard[FROM_MAIN] == entry->discard[FROM_CONTEXTS]) {
    write_discarded(writer, entry, FROM_ALL, entry->discard[FROM_MAIN]);
    return true;
  }
  for (From start = FROM_MAIN; start <= FROM_CONTEXTS; start++)
    if (discarded[start])
      write_discarded(writer, entry, start, entry->discard[start]);
  return discarded[FROM_MAIN] || discarded[FROM_CONTEXTS];
}

static int by_entry_id(const void *a, const void *b) {
  return strcmp((*(const Entry *const *)a)->id, (*(const Entry *const *)b)->id);
}

void listing_write(Listing *listing, Writer *writer, From from, long max_discarded) {
  if (listing->entries.count)
    qsort(listing->entries.items, listing->entries.count, sizeof(Entry *), by_entry_id);
  writer_begin(writer, "cycles");
  writer_attribute(writer, "from", options_from_name(from));
  for (int i = 0; i < listing->entries.count; i++)
    if (listing->entries.items[i]->kept[FROM_MAIN] ||
        listing->entries.items[i]->kept[FROM_CONTEXTS])
      write_cycle(listing, writer, listing->entries.items[i]);
  char *marks = ARENA_NEW(&listing->arena, char, listing->program->site_count);
  for (int i = 0; i < listing->entries.count && max_discarded > 0; i++)
    max_discarded -= write_if_discarded(listing, writer, listing->entries.items[i], from, marks);
  writer_end(writer);
}
